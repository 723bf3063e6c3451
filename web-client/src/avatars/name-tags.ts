import { Vector3 } from 'three';
import type { Stage } from '../scene/stage';
import type { Walker } from './walker';

const MOST_TAGS = 12;
const MOST_TRIED = 48;
const REACH = 30;
const ABOVE_FEET = 1.98;
/** Roughly the room that a tag takes, in CSS pixels; a farther tag gives way to a nearer one. */
const ROOM = { x: 64, y: 22 };

/** Names over the nearest people in plain sight. They are elements, so any script is crisp and stays text. */
export class NameTags {
  private readonly layer = document.createElement('div');
  private readonly tags = Array.from({ length: MOST_TAGS }, () => document.createElement('bdi'));
  private readonly point = new Vector3();

  constructor(
    private readonly stage: Stage,
    private readonly inSight: (point: Vector3) => boolean,
  ) {
    this.layer.className = 'name-tags';
    this.layer.append(...this.tags);
    for (const tag of this.tags) tag.hidden = true;
    stage.canvas.after(this.layer);
  }

  show(nearestFirst: Walker[]): void {
    const { point } = this;
    const { camera, size } = this.stage;
    const taken: { x: number; y: number }[] = [];
    for (const walker of nearestFirst.slice(0, MOST_TRIED)) {
      if (taken.length === MOST_TAGS || walker.position.distanceTo(camera.position) > REACH) break;
      this.above(walker, ABOVE_FEET).project(camera);
      if (Math.max(Math.abs(point.x), Math.abs(point.y), Math.abs(point.z)) > 1) continue;
      const x = Math.round(((1 + point.x) * size.width) / 2);
      const y = Math.round(((1 - point.y) * size.height) / 2);
      if (taken.some((other) => Math.abs(other.x - x) < ROOM.x && Math.abs(other.y - y) < ROOM.y)) continue;
      if (!this.inSight(this.above(walker, 1.6))) continue;
      const tag = this.tags[taken.push({ x, y }) - 1];
      if (tag.textContent !== walker.name) tag.textContent = walker.name;
      tag.style.transform = `translate(${x}px, ${y}px) translate(-50%, -100%)`;
    }
    this.tags.forEach((tag, index) => {
      tag.hidden = index >= taken.length;
    });
  }

  dispose(): void {
    this.layer.remove();
  }

  private above(walker: Walker, height: number): Vector3 {
    return this.point.copy(walker.position).setY(walker.position.y + height);
  }
}
