import { type Signal, signal } from '@preact/signals';
import { ChartNoAxesCombined, Download } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Vector3 } from 'three';
import { saveFile } from '../base/save-file';
import { Waiting } from '../lobby/Page';
import type { Cluster, ContactFilter, HeatCell, HistoryBucket, WorldClient } from '../sdk';
import { Alert, Button, Choice } from '../ui/controls';
import { useAction, useLoaded } from '../ui/hooks';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';
import { ClusterList } from './ClusterList';
import { HistoryChart } from './HistoryChart';
import { CELL_METRES, type HeatKind, HeatMap, hottest } from './heat-map';
import { Reticle } from './reticle';

const REFRESH_MS = 3000;
/** Without a byte-order mark, Excel misreads names with accents. */
const FOR_SPREADSHEETS: ContactFilter & { bom: boolean } = { bom: true };
const HEAT_OPTIONS: { value: HeatKind | 'off'; label: string }[] = [
  { value: 'contacts', label: 'Real contacts' },
  { value: 'ghosts', label: 'Ghosts' },
  { value: 'off', label: 'Off' },
];

interface Report {
  clusters: Cluster[];
  cells: HeatCell[];
  history: HistoryBucket[];
}

async function loadReport(client: WorldClient): Promise<Report> {
  const [clusters, cells, history] = await Promise.all([
    client.clusters().page({ limit: 1000 }),
    client.heat(CELL_METRES).page({ limit: 10_000 }),
    client.history(48).all(),
  ]);
  return { clusters: clusters.items, cells: cells.items, history };
}

function HeatControl({ heat, cells }: { heat: HeatMap; cells: HeatCell[] }): VNode {
  const [kind, setKind] = useState<HeatKind | 'off'>('contacts');
  useEffect(() => {
    if (kind !== 'off') heat.show(cells, kind);
    return () => heat.draw([]);
  }, [kind, cells]);
  const most = kind === 'off' ? 0 : hottest(cells, kind);
  return (
    <div class="stack tight">
      <Choice label="Heat map" value={kind} options={HEAT_OPTIONS} onChange={setKind} />
      {most > 1 && (
        <p class="row note">
          1 <i class={`ramp grow ${kind}`} /> {most.toLocaleString('en')} contacts
        </p>
      )}
    </div>
  );
}

function Totals({ history }: { history: HistoryBucket[] }): VNode {
  const sum = (key: 'contacts' | 'ghosts'): number =>
    history.reduce((total, bucket) => total + bucket[key], 0);
  const totals = {
    'Real contacts': sum('contacts') - sum('ghosts'),
    'Ghosts met': sum('ghosts'),
    Pieces: history.at(-1)?.pieces ?? 0,
  };
  return (
    <dl class="totals">
      {Object.entries(totals).map(([label, total]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{total.toLocaleString('en')}</dd>
        </div>
      ))}
    </dl>
  );
}

function InsightPanel({
  visit,
  heat,
  shown,
}: {
  visit: Visit;
  heat: HeatMap;
  shown: Signal<Cluster | undefined>;
}): VNode {
  const { client, rig } = visit;
  const { value: report, error } = useLoaded(() => loadReport(client), REFRESH_MS);
  const download = useAction();
  if (!report) return error ? <Alert>{error}</Alert> : <Waiting>Reading the contact log…</Waiting>;
  const onShow = (cluster: Cluster): void => {
    rig.inspect(new Vector3(...cluster.centre), cluster.radius);
    shown.value = cluster;
  };
  const list = { shown: shown.value, onShow };
  const saveLog = async (): Promise<void> =>
    saveFile(`${client.name}-contacts.csv`, await client.contactsCsv(FOR_SPREADSHEETS));
  return (
    <>
      <Alert>{error}</Alert>
      <Totals history={report.history} />
      <HeatControl heat={heat} cells={report.cells} />
      <ClusterList
        title="Hot spots"
        about="Where people keep bumping into something real."
        clusters={report.clusters.filter(({ ghost }) => !ghost)}
        {...list}
      />
      <ClusterList
        title="Ghosts"
        about="Where people met an invisible wall."
        clusters={report.clusters.filter(({ ghost }) => ghost)}
        {...list}
      />
      {report.history.length > 1 && (
        <section class="stack tight">
          <h3>Over time</h3>
          <HistoryChart history={report.history} />
        </section>
      )}
      <Button icon={Download} busy={download.busy} onClick={() => download.run(saveLog)}>
        Download all contacts as CSV
      </Button>
      <Alert>{download.error}</Alert>
    </>
  );
}

/** The report of where people collide. */
export function insight(visit: Visit): Feature {
  const heat = new HeatMap(visit.stage);
  const reticle = new Reticle();
  const shown = signal<Cluster | undefined>(undefined);
  visit.stage.marks.add(heat, reticle);
  visit.watch(() => {
    if (!visit.rig.inspecting.value) shown.value = undefined;
  });
  visit.watch(() => {
    reticle.mark(shown.value);
    visit.stage.redraw();
  });
  return {
    panel: {
      title: 'Insight',
      icon: ChartNoAxesCombined,
      View: () => <InsightPanel visit={visit} heat={heat} shown={shown} />,
    },
    frame: () => reticle.quaternion.copy(visit.stage.camera.quaternion),
  };
}
