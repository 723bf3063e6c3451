import { Download, MapPin, RotateCcw, SlidersHorizontal } from 'lucide-preact';
import type { VNode } from 'preact';
import { saveFile } from '../base/save-file';
import type { QualityChoice } from '../scene/quality';
import type { Refinement, WorldSettings } from '../sdk';
import { Alert, Button, Choice, Switch } from '../ui/controls';
import { useAction } from '../ui/hooks';
import type { Feature } from '../world/feature';
import { qualityChoice, type Visit } from '../world/visit';

const TRIGGERS: { value: Refinement['trigger']; label: string; note: string }[] = [
  {
    value: 'instant',
    label: 'Instant',
    note: 'Invisible walls are mended at first touch, and just ahead of everyone.',
  },
  {
    value: 'clustered',
    label: 'Clustered',
    note: 'An invisible wall is mended once it has been bumped several times.',
  },
  { value: 'off', label: 'Off', note: 'Contacts are logged, and nothing is mended.' },
];

const QUALITIES: { value: QualityChoice; label: string }[] = [
  { value: 'auto', label: 'Auto' },
  { value: 'high', label: 'High' },
  { value: 'medium', label: 'Medium' },
  { value: 'low', label: 'Low' },
];

function WorldFile({ visit: { client } }: { visit: Visit }): VNode {
  const action = useAction();
  const download = async (): Promise<void> => saveFile(`${client.name}.footfall`, await client.download());
  return (
    <>
      <div class="row">
        <span class="grow">
          World file
          <span class="note">Everything but the invites, to keep or to upload elsewhere.</span>
        </span>
        <Button icon={Download} busy={action.busy} onClick={() => action.run(download)}>
          Download
        </Button>
      </div>
      <Alert>{action.error}</Alert>
    </>
  );
}

function SettingsPanel({ visit }: { visit: Visit }): VNode {
  const { client, connection, pilot } = visit;
  const { refinement, ground, spawn } = connection.world.value;
  const action = useAction();
  // The answer is applied here too, so that a control never shows the old value after the wait.
  const change = (settings: WorldSettings): Promise<void> =>
    action.run(async () => {
      connection.world.value = await client.update(settings);
    });
  const chooseQuality = (choice: QualityChoice): void => {
    qualityChoice.value = choice;
  };
  return (
    <>
      <h3>This world</h3>
      {!visit.may('editor') && <p class="note">Only editors can change these.</p>}
      <fieldset class="stack" disabled={!visit.may('editor')}>
        <Choice
          label="Refinement"
          value={refinement.trigger}
          options={TRIGGERS}
          note={TRIGGERS.find(({ value }) => value === refinement.trigger)?.note}
          onChange={(trigger) => change({ refinement: { trigger } })}
        />
        <Switch
          label="Scouts"
          note="Simulated walkers find invisible walls before people do."
          on={refinement.scouts}
          onChange={(scouts) => change({ refinement: { scouts } })}
        />
        <Switch
          label="Ground"
          note="An endless floor at height 0."
          on={ground}
          onChange={(on) => change({ ground: on })}
        />
        <div class="row">
          <span class="grow">
            Starting point
            <span class="note">{spawn.map((value) => value.toFixed(1)).join(', ')}</span>
          </span>
          <Button icon={MapPin} onClick={() => change({ spawn: pilot.position.toArray() })}>
            Set to here
          </Button>
        </div>
      </fieldset>
      <Alert>{action.error}</Alert>
      {visit.may('owner') && <WorldFile visit={visit} />}
      <h3>Just for you</h3>
      <Choice
        label="Picture quality"
        value={qualityChoice.value}
        options={QUALITIES}
        note="Auto lowers it when frames are slow."
        onChange={chooseQuality}
      />
      <Button icon={RotateCcw} onClick={() => connection.rejoin()}>
        Return to the starting point
      </Button>
    </>
  );
}

export function settings(visit: Visit): Feature {
  return {
    panel: { title: 'Settings', icon: SlidersHorizontal, View: () => <SettingsPanel visit={visit} /> },
  };
}
