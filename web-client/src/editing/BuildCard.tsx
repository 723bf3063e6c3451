import {
  ChevronDown,
  CopyPlus,
  Magnet,
  Pause,
  Play,
  Redo2,
  SlidersHorizontal,
  StepForward,
  Trash2,
  Undo2,
} from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { nameOf } from '../objects/parts';
import { Card } from '../ui/Card';
import { Button, Choice, IconButton } from '../ui/controls';
import { Shelf } from './Shelf';
import { type Mode, PANEL, SNAP, TOOL, type Workbench } from './workbench';

const MODES: { value: Mode; label: string }[] = [
  { value: 'translate', label: 'Move' },
  { value: 'rotate', label: 'Turn' },
  { value: 'scale', label: 'Scale' },
];
const TICKS_A_SECOND = 60;

function setPaused({ visit, editor }: Workbench, paused: boolean): void {
  visit.client.update({ paused }).catch((error) => editor.fail(error));
}

function PausedCard({ bench }: { bench: Workbench }): VNode {
  const step = (ticks: number) => (): unknown =>
    bench.visit.client.step(ticks).catch((error) => bench.editor.fail(error));
  return (
    <section class="sheet bar paused" aria-label="Time">
      <p role="status">This world is paused: nobody can move.</p>
      <Button kind="primary" icon={Play} onClick={() => setPaused(bench, false)}>
        Resume
      </Button>
      <Button kind="quiet" icon={StepForward} title="Advance a sixtieth of a second" onClick={step(1)}>
        Step
      </Button>
      <Button kind="quiet" title="Advance one second" onClick={step(TICKS_A_SECOND)}>
        1 second
      </Button>
    </section>
  );
}

function Commands({ bench }: { bench: Workbench }): VNode {
  const { editor, visit } = bench;
  const [undo, redo] = [editor.undoable.value.at(-1), editor.redoable.value.at(-1)];
  const nothing = !bench.selected.value || bench.selectedIsGone.value;
  const { paused } = visit.connection.world.value;
  return (
    <div class="commands">
      <IconButton
        icon={Undo2}
        label="Undo"
        title={`Undo ${undo?.label ?? ''} (Ctrl+Z)`}
        disabled={!undo}
        onClick={() => editor.undo()}
      />
      <IconButton
        icon={Redo2}
        label="Redo"
        title={`Redo ${redo?.label ?? ''} (Ctrl+Y)`}
        disabled={!redo}
        onClick={() => editor.redo()}
      />
      <IconButton
        icon={CopyPlus}
        label="Duplicate (Ctrl+D)"
        disabled={nothing}
        onClick={() => bench.duplicate()}
      />
      <IconButton icon={Trash2} label="Delete (Del)" disabled={nothing} onClick={() => bench.remove()} />
      <span class="grow" />
      <Button
        kind="quiet"
        icon={Pause}
        title="Stop time for everyone, to set things up or to step through a fall"
        aria-pressed={paused}
        onClick={() => setPaused(bench, !paused)}
      >
        Pause
      </Button>
    </div>
  );
}

function Tools({ bench }: { bench: Workbench }): VNode {
  const { visit, mode, snapping } = bench;
  const [shelfOpen, setShelfOpen] = useState(
    () => matchMedia('(min-width: 701px) and (min-height: 560px)').matches,
  );
  const selected = bench.selected.value;
  const added = (): void => {
    if (matchMedia('(max-width: 700px)').matches) setShelfOpen(false);
  };
  return (
    <Card title="Build" closeLabel="Stop building" onClose={() => visit.toggleTool(TOOL)}>
      <div class="row modes">
        <Choice
          label="Handles"
          value={mode.value}
          options={MODES}
          onChange={(chosen) => {
            mode.value = chosen;
          }}
        />
        <Button
          kind="quiet"
          icon={Magnet}
          title={`Snap to ${SNAP.move * 100} cm, ${SNAP.turn}° and ${SNAP.scale * 100}%. Hold Alt for the opposite.`}
          aria-pressed={snapping.value}
          onClick={() => {
            snapping.value = !snapping.value;
          }}
        >
          Snap
        </Button>
      </div>
      <Commands bench={bench} />
      {!selected && <p class="note">Select something in the scene, then drag its handles.</p>}
      {selected && visit.panel.value !== PANEL && (
        <Button icon={SlidersHorizontal} onClick={() => visit.togglePanel(PANEL)}>
          Change {nameOf(selected)}
        </Button>
      )}
      <button
        type="button"
        class="item fold"
        aria-expanded={shelfOpen}
        onClick={() => setShelfOpen(!shelfOpen)}
      >
        <strong class="grow">Add</strong>
        <ChevronDown aria-hidden />
      </button>
      {shelfOpen && <Shelf bench={bench} onAdd={added} />}
    </Card>
  );
}

export function BuildCard({ bench }: { bench: Workbench }): VNode {
  return (
    <>
      {bench.visit.connection.world.value.paused && <PausedCard bench={bench} />}
      {bench.building.value && (
        <div class="build">
          <Tools bench={bench} />
        </div>
      )}
    </>
  );
}
