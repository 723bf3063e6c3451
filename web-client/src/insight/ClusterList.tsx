import { Crosshair } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { counted } from '../base/text';
import type { Cluster } from '../sdk';
import { Button } from '../ui/controls';

const FIRST_ROWS = 5;
const MORE_ROWS = 25;

interface ClusterListProps {
  title: string;
  about: string;
  clusters: Cluster[];
  shown: Cluster | undefined;
  onShow: (cluster: Cluster) => void;
}

export function ClusterList({ title, about, clusters, shown, onShow }: ClusterListProps): VNode {
  const [rows, setRows] = useState(FIRST_ROWS);
  return (
    <section class="stack tight" aria-label={title}>
      <h3>{title}</h3>
      <p class="note">
        {about} {clusters.length === 0 && 'None so far.'}
      </p>
      <ul class="items">
        {clusters.slice(0, rows).map((cluster) => (
          <li key={cluster.id}>
            <button
              type="button"
              class="item"
              title="Fly there"
              aria-current={cluster.id === shown?.id}
              onClick={() => onShow(cluster)}
            >
              <i class={`swatch ${cluster.ghost ? 'ghost' : 'contact'}`} />
              <span class="grow">
                <strong>{cluster.object_name || (cluster.object ? 'Unnamed object' : 'The ground')}</strong>
                <span class="note">
                  {counted(cluster.contacts, 'contact')} at{' '}
                  {cluster.centre.map((value) => Number(value.toFixed(1))).join(', ')}
                </span>
              </span>
              {cluster.ghost && <span class={`tag ${cluster.state}`}>{cluster.state}</span>}
              <Crosshair aria-hidden />
            </button>
          </li>
        ))}
      </ul>
      {clusters.length > rows && (
        <Button kind="quiet" onClick={() => setRows(rows + MORE_ROWS)}>
          Show more ({clusters.length - rows})
        </Button>
      )}
    </section>
  );
}
