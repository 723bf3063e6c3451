import { Boxes, Hammer } from 'lucide-preact';
import { Ray, type Vector2 } from 'three';
import { CloseUp } from '../objects/close-up';
import { Highlight } from '../objects/highlight';
import { Button } from '../ui/controls';
import type { Feature, HelpSection } from '../world/feature';
import type { Visit } from '../world/visit';
import { BuildCard } from './BuildCard';
import { Gizmo } from './gizmo';
import { Holds } from './holds';
import { Messages } from './Messages';
import { ObjectsPanel } from './Outline';
import { type Mode, PANEL, TOOL, type Workbench, workbenchOf } from './workbench';

/** On a smaller screen the panel would cover what has just been selected. */
const ROOM_FOR_PANEL = '(min-width: 901px)';
const PHONE_PIXELS = 520;
const TEXT_FIELDS =
  'input:not([type=checkbox], [type=radio], [type=range], [type=color]), textarea, dialog *';
const HELP: HelpSection = {
  title: 'Building',
  rows: [
    ['Start or stop building', ['B']],
    ['Select', [], 'Click an object'],
    ['Move, turn, scale', ['1', '2', '3']],
    ['Drag without snapping', ['Alt']],
    ['Copy, paste', ['Ctrl', 'C', 'V']],
    ['Duplicate', ['Ctrl', 'D']],
    ['Delete', ['Del']],
    ['Undo, redo', ['Ctrl', 'Z', 'Y']],
  ],
};

function selectAt(bench: Workbench, { x, y }: Vector2): void {
  const { visit } = bench;
  const point = visit.pick(x, y);
  // Starting just short of the point passes whatever the section plane has cut away.
  const way = point?.clone().sub(visit.stage.camera.position).normalize();
  const hit = point && way && visit.scenery.firstHit(new Ray(point.addScaledVector(way, -0.005), way), 0.01);
  bench.select(hit?.view?.object);
  if (hit?.view && matchMedia(ROOM_FOR_PANEL).matches) visit.panel.value = PANEL;
}

/** On an upright phone the inspector covers the middle of the picture, so the picture slides up. */
function slideClear({ stage }: Visit, inspecting: boolean): void {
  const { camera, size } = stage;
  const shift = inspecting && size.width <= PHONE_PIXELS ? Math.round(0.3 * size.height) : 0;
  if (shift === (camera.view?.enabled ? camera.view.offsetY : 0)) return;
  if (shift > 0) camera.setViewOffset(size.width, size.height, 0, shift, size.width, size.height);
  else camera.clearViewOffset();
  stage.redraw();
}

/** The keyboard's own shortcuts are single keys, so those with Control or Command are heard here. */
function listenToCommands(bench: Workbench, isActive: () => boolean): void {
  const { editor, visit } = bench;
  const commands = new Map<string, (event: KeyboardEvent) => unknown>([
    ['z', ({ shiftKey }) => (shiftKey ? editor.redo() : editor.undo())],
    ['y', () => editor.redo()],
    ['c', () => bench.copy()],
    ['v', () => bench.paste()],
    ['d', () => bench.duplicate()],
  ]);
  const hear = (event: KeyboardEvent): void => {
    const key = event.key?.toLowerCase();
    const command = (event.ctrlKey || event.metaKey) && !event.altKey && commands.get(key);
    const field = event.target instanceof Element && event.target.closest(TEXT_FIELDS);
    // A field that has nothing of its own left to undo passes undo on to the world.
    const typing = field && !('zy'.includes(key) && field.closest('[data-settled=true]'));
    if (!command || !isActive() || typing || (key === 'c' && String(getSelection()))) return;
    event.preventDefault();
    if (!editor.conflict.peek()) command(event);
  };
  addEventListener('keydown', hear, { signal: visit.signal });
}

export function editing(visit: Visit): Feature {
  const bench = workbenchOf(visit);
  const holds = new Holds(visit);
  const gizmo = new Gizmo(bench, holds);
  const highlight = new Highlight(visit.stage, '#ffb020');
  const isShown = (): boolean => bench.building.peek() || visit.panel.peek() === PANEL;
  const isActive = (): boolean => visit.may('editor') && isShown();
  const toggle = (): void => {
    if (visit.may('editor')) visit.toggleTool(TOOL);
  };
  const choose = (mode: Mode) => (): void => {
    if (bench.building.peek()) bench.mode.value = mode;
  };
  const remove = (): unknown => isActive() && !bench.editor.conflict.peek() && bench.remove();
  listenToCommands(bench, isActive);
  visit.pointer.onTap((at) => bench.building.peek() && selectAt(bench, at));
  visit.watch(() => void visit.stage.canvas.classList.toggle('building', bench.building.value));

  return {
    keys: {
      b: toggle,
      1: choose('translate'),
      2: choose('rotate'),
      3: choose('scale'),
      delete: remove,
      backspace: remove,
    },
    get help() {
      return visit.may('editor') ? HELP : undefined;
    },
    panel: {
      title: PANEL,
      icon: Boxes,
      place: 'dock',
      View: () => <ObjectsPanel bench={bench} holds={holds} />,
    },
    Dock: () =>
      visit.may('editor') ? (
        <Button
          kind="quiet"
          icon={Hammer}
          title="Add, move and change things (B)"
          aria-pressed={bench.building.value}
          onClick={toggle}
        >
          Build
        </Button>
      ) : null,
    Cards: () => (visit.may('editor') ? <BuildCard bench={bench} /> : null),
    Layer: () => <Messages editor={bench.editor} reading={gizmo.reading} />,
    escape() {
      if (gizmo.cancel() || bench.editor.conflict.peek()) return true;
      if (!bench.building.peek() || !bench.selected.peek()) return false;
      bench.select(undefined);
      return true;
    },
    frame({ seconds }) {
      holds.frame(seconds);
      gizmo.frame();
      const id = bench.selected.peek()?.id ?? '';
      slideClear(
        visit,
        id !== '' && visit.panel.peek() === PANEL && !(visit.rig.director.peek() instanceof CloseUp),
      );
      highlight.show(isShown() && !holds.holders.peek().has(id) ? visit.scenery.views.get(id) : undefined);
    },
  };
}
