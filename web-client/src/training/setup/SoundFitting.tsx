import { Download, Upload } from 'lucide-preact';
import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { saveFile } from '../../base/save-file';
import { counted } from '../../base/text';
import { type SoundFit, soundAt } from '../../sdk';
import { AXIS, Chart, GRID } from '../../ui/Chart';
import { Alert, Button } from '../../ui/controls';
import { useAction } from '../../ui/hooks';
import { percent, TARGETS } from '../kinds';
import { Listen, METALS } from '../Listen';
import type { School } from '../school';
import { readMeasurements, textOf } from './measurements';

type Sound = SoundFit['sound'];

const PLOTTED = { height: 0.05, centimetres: Array.from({ length: 31 }, (_, at) => at) };
const LARGEST_FILE = 1 << 20;

/** The present sound at the places worth measuring, to be typed over. */
function template(sound: Sound): string {
  const rows = METALS.flatMap((kind) =>
    [5, 10].flatMap((height) =>
      [0, 5, 10, 15].map((distance) => {
        const { volume, pitch } = soundAt(sound[kind], distance / 100, height / 100);
        return [kind, distance, height, volume.toFixed(3), pitch.toFixed(0)].join();
      }),
    ),
  );
  return ['kind,distance (cm),height (cm),volume,pitch (Hz)', ...rows, ''].join('\r\n');
}

function Curves({ sound }: { sound: Sound }): VNode {
  const { height, centimetres } = PLOTTED;
  const volumes = METALS.map((kind) =>
    centimetres.map((away) => soundAt(sound[kind], away / 100, height).volume),
  );
  return (
    <Chart
      label="Volume by distance from the target"
      data={[centimetres, ...volumes]}
      options={{
        height: 130,
        padding: [8, 16, 0, 0],
        scales: { x: { time: false }, y: { range: [0, 1] } },
        axes: [
          { ...AXIS, size: 24, values: (_, values) => values.map((away) => `${away} cm`) },
          { ...AXIS, size: 40, grid: GRID, values: (_, values) => values.map(percent) },
        ],
        series: [
          {},
          ...METALS.map((kind) => ({
            label: TARGETS[kind].name,
            stroke: TARGETS[kind].colour,
            width: 2,
            points: { show: false },
          })),
        ],
      }}
    />
  );
}

export function SoundFitting(props: { school: School; sound: Sound; onFit(sound: Sound): void }): VNode {
  const { school, sound, onFit } = props;
  const [text, setText] = useState('');
  const [errors, setErrors] = useState<SoundFit['errors']>({});
  const picker = useRef<HTMLInputElement>(null);
  const action = useAction();
  const fit = async (table: string): Promise<void> => {
    const fitted = await school.training.fitSound(readMeasurements(table));
    // Kinds that were not measured keep the sound that they had.
    const measured = METALS.filter((kind) => fitted.errors[kind]).map((kind) => [kind, fitted.sound[kind]]);
    onFit({ ...sound, ...Object.fromEntries(measured) });
    setErrors({ ...errors, ...fitted.errors });
  };
  const read = async (input: HTMLInputElement): Promise<void> => {
    const [file] = input.files ?? [];
    input.value = '';
    if (!file) return;
    if (file.size > LARGEST_FILE) throw new Error(`${file.name} is over the limit of 1 MiB.`);
    const table = textOf(new Uint8Array(await file.arrayBuffer()));
    setText(table);
    await fit(table);
  };
  const save = (): void => saveFile('detector-sound.csv', new Blob([template(sound)], { type: 'text/csv' }));
  return (
    <details>
      <summary>The detector's sound</summary>
      <div class="stack">
        <p class="note">
          The sound is synthetic, and copies no real detector. To bring it nearer yours, measure volume and
          pitch at several distances beside a target and heights above it.
        </p>
        <Curves sound={sound} />
        <Listen sound={sound} />
        <label class="field">
          Measurements
          <textarea
            rows={4}
            wrap="off"
            placeholder={'kind, distance (cm), height (cm), volume, pitch\nhigh, 5, 10, 0.6, 1100'}
            value={text}
            onInput={(event) => setText(event.currentTarget.value)}
          />
        </label>
        <div class="row actions">
          <Button icon={Download} onClick={save}>
            Template
          </Button>
          <Button icon={Upload} onClick={() => picker.current?.click()}>
            Open CSV
          </Button>
          <Button busy={action.busy} disabled={!text.trim()} onClick={() => action.run(() => fit(text))}>
            Fit
          </Button>
        </div>
        <input
          ref={picker}
          hidden
          type="file"
          accept=".csv,.tsv,.txt"
          onChange={({ currentTarget }) => action.run(() => read(currentTarget))}
        />
        <Alert>{action.error}</Alert>
        <ul class="note" aria-live="polite">
          {METALS.map((kind) => {
            const error = errors[kind];
            return (
              error && (
                <li key={kind}>
                  {TARGETS[kind].name}: fitted to {counted(error.count, 'measurement')}, typically off by{' '}
                  {(100 * error.volume).toFixed(1)}% in volume and {Math.round(error.pitch)} Hz.
                </li>
              )
            );
          })}
        </ul>
      </div>
    </details>
  );
}
