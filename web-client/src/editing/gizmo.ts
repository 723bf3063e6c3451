import { signal } from '@preact/signals';
import { MathUtils, Object3D, Quaternion, Vector2, Vector3 } from 'three';
import { TransformControls } from 'three/addons/controls/TransformControls.js';
import type { ObjectView } from '../objects/object-view';
import { boxOf, type Placement, worldBounds } from '../objects/transform';
import type { Quat, Vec3, WorldObject } from '../sdk';
import type { Holds } from './holds';
import { standingStill } from './poses';
import { type Mode, SNAP, type Workbench } from './workbench';

const LABELS: Record<Mode, string> = { translate: 'move', rotate: 'turn', scale: 'scale' };
/** Dragging the middle handle this far doubles the size. */
const DOUBLING_PIXELS = 120;
const LEAST_FACTOR = 0.05;
/** The handles' size is a share of the picture's height: this keeps it the same in pixels. */
const HANDLE_PIXELS = 620;

interface Gesture {
  pointer: number;
  from: Vector2;
  seen: WorldObject;
  start: Placement;
  pivot: Vector3;
  latest?: Placement;
}

const tidy = (vector: Vector3): Vec3 => vector.toArray().map((value) => Number(value.toFixed(4))) as Vec3;
const stepped = (value: number, step: number): number => Math.round(value / step) * step;

/** The middle of a shape, and the middle of a model's underside: a model's own origin may be far from it. */
function pivotOf({ object, frame }: ObjectView): Vector3 {
  const bounds = boxOf(object.local_bounds);
  const centre = bounds.getCenter(new Vector3());
  return (object.shape ? centre : centre.setY(bounds.min.y)).applyMatrix4(frame);
}

/** The handles on the selected object. A drag is shown to everyone as it goes, and stored when it ends. */
export class Gizmo {
  /** How far the present drag has gone, in words. */
  readonly reading = signal<string | undefined>(undefined);
  private readonly controls: TransformControls;
  private readonly handle = new Object3D();
  private gesture: Gesture | undefined;
  private view: ObjectView | undefined;
  private storing = false;

  constructor(
    private readonly bench: Workbench,
    private readonly holds: Holds,
  ) {
    const { visit } = bench;
    const { stage } = visit;
    // It is given the pointer by hand, so that a press on a handle does not also turn the camera.
    this.controls = new TransformControls(stage.camera);
    this.controls.setColors('#e5484d', '#2fb344', '#2f7df6', '#ffd43b');
    Object.assign(this.controls, { showE: false, showXYZE: false });
    this.controls.addEventListener('change', () => stage.redraw());
    stage.marks.add(this.handle, this.controls.getHelper());
    const options = { capture: true, signal: visit.signal };
    stage.canvas.addEventListener('pointerdown', (event) => this.press(event), options);
    stage.canvas.addEventListener('pointermove', (event) => this.move(event), options);
    stage.canvas.addEventListener('pointerup', (event) => this.release(event), options);
    stage.canvas.addEventListener('pointercancel', () => this.cancel(), options);
    visit.connection.on('error', (problem) => {
      if (problem.status === 409 && this.cancel()) bench.editor.fail(problem);
    });
  }

  frame(): void {
    const { bench, controls, handle } = this;
    const id = bench.selected.peek()?.id ?? '';
    const holder = this.holds.holders.peek().get(id);
    const view =
      bench.building.peek() && holder === undefined ? bench.visit.scenery.views.get(id) : undefined;
    if (view !== this.view) {
      if (this.cancel() && holder !== undefined) bench.editor.fail(`${holder} took hold of it first.`);
      this.view = view;
      if (view) controls.attach(handle);
      else controls.detach();
    }
    if (!view || this.gesture) return;
    controls.mode = bench.mode.peek();
    controls.size = Math.min(HANDLE_PIXELS / bench.visit.stage.size.height, 1.6);
    handle.position.copy(pivotOf(view));
    handle.quaternion.copy(view.quaternion);
    handle.scale.setScalar(1);
  }

  /** Gives up the drag, if there is one, and says whether there was. */
  cancel(): boolean {
    const id = this.finish()?.seen.id;
    if (!id) return false;
    this.bench.visit.connection.session.drop();
    this.bench.visit.scenery.drag(id, undefined);
    return true;
  }

  private pointerOf({ clientX, clientY }: PointerEvent, button: number): PointerEvent {
    const { width, height } = this.bench.visit.stage.size;
    return { x: (2 * clientX) / width - 1, y: 1 - (2 * clientY) / height, button } as PointerEvent;
  }

  private press(event: PointerEvent): void {
    const { controls, view } = this;
    if (!view || this.gesture || this.storing || event.button !== 0) return;
    const { connection, stage, scenery } = this.bench.visit;
    const pointer = this.pointerOf(event, 0);
    stage.marks.updateMatrixWorld();
    controls.pointerHover(pointer);
    if (!controls.axis) return;
    // The plane that is dragged in depends on the handle, which a finger has only now chosen.
    stage.marks.updateMatrixWorld();
    controls.pointerDown(pointer);
    event.stopImmediatePropagation();
    stage.canvas.setPointerCapture(event.pointerId);
    const start = view.placement;
    const from = new Vector2(event.clientX, event.clientY);
    const pivot = this.handle.position.clone();
    this.gesture = { pointer: event.pointerId, from, seen: { ...view.object }, start, pivot };
    this.holds.keep(view.object.id);
    scenery.drag(view.object.id, start);
    connection.session.drag(view.object.id, start);
  }

  private move(event: PointerEvent): void {
    const { controls, gesture, bench } = this;
    if (!gesture) {
      if (event.buttons === 0) controls.pointerHover(this.pointerOf(event, -1));
      bench.visit.stage.canvas.classList.toggle('on-handle', controls.axis !== null);
      return;
    }
    if (event.pointerId !== gesture.pointer) return;
    const travel = new Vector2(event.clientX, event.clientY).sub(gesture.from);
    if (!gesture.latest && travel.length() < 3) return;
    const snapping = bench.snapping.peek() !== event.altKey;
    controls.rotationSnap = snapping ? MathUtils.degToRad(SNAP.turn) : null;
    controls.pointerMove(this.pointerOf(event, -1));
    const change = {
      translate: () => this.moved(gesture, snapping),
      rotate: () => this.turned(gesture),
      scale: () => this.scaled(gesture, snapping, travel),
    }[controls.mode]();
    gesture.latest = { ...gesture.start, ...change };
    bench.visit.scenery.drag(gesture.seen.id, gesture.latest);
    bench.visit.connection.session.drag(gesture.seen.id, gesture.latest);
  }

  /** Heights snap by the underside, so that a thing of any size can be set on the floor. */
  private moved({ seen, start, pivot }: Gesture, snapping: boolean): Partial<Placement> {
    const origin = new Vector3(...start.position);
    const gridded = origin.clone().setY(worldBounds({ ...seen, ...start }).min.y);
    const shift = this.handle.position.clone().sub(pivot);
    for (const axis of ['x', 'y', 'z'] as const) {
      if (snapping && this.controls.axis?.includes(axis.toUpperCase()))
        shift[axis] = stepped(gridded[axis] + shift[axis], SNAP.move) - gridded[axis];
    }
    this.handle.position.copy(pivot).add(shift);
    this.reading.value = `${shift.length().toFixed(2)} m`;
    const [x, y, z] = tidy(origin.add(shift)).map((value, i) =>
      shift.getComponent(i) ? value : start.position[i],
    );
    return { position: [x, y, z] };
  }

  private turned({ start, pivot }: Gesture): Partial<Placement> {
    const { quaternion } = this.handle;
    const turn = quaternion.clone().multiply(new Quaternion(...start.rotation).invert());
    this.reading.value = `${Math.round(MathUtils.radToDeg(turn.angleTo(new Quaternion())))}°`;
    return {
      position: new Vector3(...start.position).sub(pivot).applyQuaternion(turn).add(pivot).toArray(),
      rotation: [quaternion.x, quaternion.y, quaternion.z, quaternion.w] as Quat,
    };
  }

  private scaled({ seen, start, pivot }: Gesture, snapping: boolean, travel: Vector2): Partial<Placement> {
    // The middle handle's own measure divides by the distance from its centre, and so leaps.
    const even = 2 ** ((travel.x - travel.y) / DOUBLING_PIXELS);
    const raw = this.controls.axis === 'XYZ' ? [even, even, even] : this.handle.scale.toArray();
    const factors = raw.map((factor) =>
      Math.max(snapping ? stepped(factor, SNAP.scale) : factor, LEAST_FACTOR),
    );
    const factor = new Vector3().fromArray(factors);
    const rotation = new Quaternion(...start.rotation);
    const arm = new Vector3(...start.position).sub(pivot).applyQuaternion(rotation.clone().invert());
    this.reading.value = `${Math.round(100 * (factors.find((each) => each !== 1) ?? 1))}%`;
    const position = arm.multiply(factor).applyQuaternion(rotation).add(pivot).toArray();
    const scale = new Vector3(...start.scale).multiply(factor).toArray();
    return standingStill({ ...seen, ...start }, { position, scale });
  }

  private async release(event: PointerEvent): Promise<void> {
    const { gesture, bench } = this;
    if (gesture?.pointer !== event.pointerId) return;
    if (!gesture.latest) return void this.cancel();
    const { seen, start, latest } = gesture;
    const { position, rotation, scale } = latest;
    const { connection } = bench.visit;
    this.finish();
    this.storing = true;
    const change = { position, scale, ...(rotation === start.rotation ? {} : { rotation }) };
    await bench.editor.update(seen, change, LABELS[this.controls.mode]);
    this.storing = false;
    connection.session.drop();
    this.holds.letGo(seen.id);
  }

  private finish(): Gesture | undefined {
    const { gesture } = this;
    this.gesture = undefined;
    this.reading.value = undefined;
    if (gesture) this.controls.pointerUp(null);
    return gesture;
  }
}
