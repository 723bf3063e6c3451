import { computed, signal } from '@preact/signals';
import { MathUtils, Plane, type Ray, Vector3 } from 'three';
import { onSurface } from '../devices/on-surface';
import { BUTTON } from '../devices/point';
import { type Tool, type ToolPoint, takeTool } from '../devices/tool';
import type { Roster } from '../objects/roster';
import type { DevicePose, Vec3 } from '../sdk';

export type Grip = 'press' | 'grasp';

const TOOL = 'tissue';
/** A fingertip. */
const RADIUS = 0.008;
/** A mouse button goes down at once, and a hand does not: metres a second. */
const SPEED = { in: 0.12, out: 0.25 };
/** A grasp closes this deep, and this long after getting there. */
const BITE = { depth: 0.004, seconds: 0.12 };

/** 1 for a mouse. A pen or the wheel makes it up to 2; a phone has one slider for both. */
const effortOf = ({ source, pressure, depth }: ToolPoint): number =>
  Math.min(2, source === 'phone' ? 2 * pressure : 4 * pressure * depth);

/** The tool in the hand for soft tissue: it presses and slides, or grasps and pulls. */
export class Probe {
  private readonly tool = signal<Tool | undefined>(undefined);
  /** How far a mouse presses, in metres. */
  readonly depth = signal(0.015);
  /** The size of the latest force. */
  readonly newtons = signal(0);
  private readonly wanted = signal<Grip>('press');
  readonly grip = computed(() => this.tool.value && this.wanted.value);
  /** How far the tip is into the surface as it was before being touched. */
  private sunk = 0;
  private bite: { at: Vector3; seconds: number } | undefined;
  private placedAt = 0;

  constructor(private readonly roster: Roster) {}

  take(grip: Grip | undefined): void {
    this.tool.peek()?.release();
    if (!grip) return;
    const { visit } = this.roster;
    const hover = onSurface(visit, { radius: RADIUS });
    this.wanted.value = grip;
    this.tool.value = takeTool(visit, {
      name: TOOL,
      kind: grip === 'grasp' ? 'instrument' : 'stylus',
      radius: RADIUS,
      place: (point) => this.place(point, hover({ ...point, pressed: false })),
      onRelease: () => {
        this.tool.value = undefined;
        this.newtons.value = 0;
        this.letGo();
      },
    });
    this.tool.value.on('force', ({ force }) => {
      this.newtons.value = Math.round(100 * Math.hypot(...force)) / 100;
    });
  }

  private letGo(): void {
    this.sunk = 0;
    this.bite = undefined;
    this.holdSurfaces(false);
  }

  /** Aiming at the dent would make it deeper without end, so rays meet the surface as it was. */
  private holdSurfaces(held: boolean): void {
    for (const shape of this.roster.shapes.peek().values()) shape.solids[0].held = held;
  }

  private place(point: ToolPoint, hovering: DevicePose | undefined): DevicePose | undefined {
    const now = performance.now();
    const seconds = Math.min((now - this.placedAt) / 1000, 0.05);
    const ray = this.roster.visit.sight.rayAt(point.x, point.y);
    this.placedAt = now;
    if (this.bite && point.pressed) return { ...hovering, ...this.pull(this.bite, ray, seconds) };
    if (this.bite || !hovering) this.letGo();
    if (!hovering) {
      this.newtons.value = 0;
      return undefined;
    }

    const at = new Vector3(...hovering.position);
    const surface = this.roster.visit.pick(point.x, point.y) ?? at;
    const clearance = at.distanceTo(surface) - RADIUS;
    const grasping = this.wanted.peek() === 'grasp';
    const deepest = clearance + (grasping ? BITE.depth : effortOf(point) * this.depth.peek());
    const starting = this.sunk === 0;
    this.sunk = MathUtils.clamp(
      point.pressed ? deepest : 0,
      this.sunk - SPEED.out * seconds,
      this.sunk + SPEED.in * seconds,
    );
    this.holdSurfaces(this.sunk > 0);
    at.addScaledVector(ray.direction, starting ? 0 : this.sunk);
    if (grasping && point.pressed && this.sunk >= deepest) this.bite = { at, seconds: 0 };
    return { ...hovering, position: at.toArray(), lift: starting };
  }

  /** What is grasped follows the pointer across the picture. */
  private pull(
    bite: { at: Vector3; seconds: number },
    ray: Ray,
    seconds: number,
  ): { position: Vec3; buttons: number; lift: false } {
    const facing = this.roster.visit.stage.camera.getWorldDirection(new Vector3());
    const target = ray.intersectPlane(
      new Plane().setFromNormalAndCoplanarPoint(facing, bite.at),
      new Vector3(),
    );
    bite.seconds += seconds;
    if (target && bite.seconds > BITE.seconds)
      bite.at.add(target.sub(bite.at).clampLength(0, SPEED.out * seconds));
    return { position: bite.at.toArray(), buttons: BUTTON.grip, lift: false };
  }
}
