import { signal } from '@preact/signals';
import { MathUtils, Quaternion, Vector3 } from 'three';
import { Highlight } from '../objects/highlight';
import type { ObjectView } from '../objects/object-view';
import type { Placement } from '../objects/transform';
import type { Quat } from '../sdk';
import type { Visit } from '../world/visit';

/** Drags arrive 20 times a second, and are followed at about that pace. */
const EASING = 22;
/** The edit that ends a drag comes with one of the next states. */
const STATES_TO_LINGER = 3;
const EDGE_PIXELS = 70;

function eased(from: Placement, to: Placement, share: number): Placement {
  const between = (key: 'position' | 'scale'): Vector3 =>
    new Vector3(...from[key]).lerp(new Vector3(...to[key]), share);
  const { x, y, z, w } = new Quaternion(...from.rotation).slerp(new Quaternion(...to.rotation), share);
  return {
    position: between('position').toArray(),
    rotation: [x, y, z, w] as Quat,
    scale: between('scale').toArray(),
  };
}

/** Shows the objects that other people are dragging, and who has each. */
export class Holds {
  /** Holders' names, by object id. */
  readonly holders = signal<ReadonlyMap<string, string>>(new Map());
  private readonly gliding = new Map<string, { to: Placement; left: number }>();
  private readonly lingering = new Map<string, number>();
  private readonly tags = new Map<string, HTMLElement>();
  private readonly layer = document.createElement('div');
  private readonly highlight: Highlight;

  constructor(private readonly visit: Visit) {
    const { connection, stage } = visit;
    this.highlight = new Highlight(stage, '#9348e0');
    this.layer.className = 'hold-tags';
    stage.canvas.after(this.layer);
    visit.onLeave(() => this.layer.remove());
    connection.on('drag', (drag) => {
      this.keep(drag.object);
      if (!drag.pose) this.gliding.set(drag.object, { to: drag, left: 1 });
      this.listHolders();
    });
    connection.on('drop', ({ object }) => this.letGo(object));
    for (const event of ['drop', 'objectGone'] as const) connection.on(event, () => this.listHolders());
    connection.on('welcome', () => {
      for (const id of this.holders.peek().keys()) this.letGo(id);
      this.listHolders();
    });
    connection.on('state', () => this.countDown());
  }

  /** A drag has begun, so an earlier one's end must not cut into it. */
  keep(id: string): void {
    this.lingering.delete(id);
    this.gliding.delete(id);
  }

  /** Leaves an object where it was dragged until its edit has had time to arrive. */
  letGo(id: string): void {
    this.lingering.set(id, STATES_TO_LINGER);
  }

  frame(seconds: number): void {
    const { scenery } = this.visit;
    for (const [id, glide] of this.gliding) {
      const view = scenery.views.get(id);
      const share = 1 - Math.exp(-EASING * seconds);
      glide.left *= 1 - share;
      if (glide.left < 1e-3) this.gliding.delete(id);
      if (view) scenery.drag(id, glide.left < 1e-3 ? glide.to : eased(view.placement, glide.to, share));
    }
    const views = [...this.tags].map(([id, tag]) => {
      const view = scenery.views.get(id);
      this.placeTag(tag, view);
      return this.visit.connection.session.drags.get(id)?.pose ? undefined : view;
    });
    this.highlight.show(...views);
  }

  private countDown(): void {
    for (const [id, states] of this.lingering) {
      this.lingering.set(id, states - 1);
      if (states > 1) continue;
      this.keep(id);
      this.visit.scenery.drag(id, undefined);
    }
  }

  private listHolders(): void {
    const holders = new Map([...this.visit.connection.session.drags].map(([id, { name }]) => [id, name]));
    if (JSON.stringify([...holders]) === JSON.stringify([...this.holders.peek()])) return;
    this.holders.value = holders;
    this.tags.clear();
    for (const [id, name] of holders) {
      const tag = document.createElement('span');
      const doing = this.visit.connection.session.drags.get(id)?.pose ? ' is posing this' : ' is moving this';
      tag.append(Object.assign(document.createElement('bdi'), { textContent: name }), doing);
      tag.dataset.object = id;
      tag.hidden = true;
      this.tags.set(id, tag);
    }
    this.layer.replaceChildren(...this.tags.values());
  }

  private placeTag(tag: HTMLElement, view: ObjectView | undefined): void {
    const { camera, size } = this.visit.stage;
    const top = view?.bounds.getCenter(new Vector3()).setY(view.bounds.max.y).project(camera);
    tag.hidden = !top || Math.abs(top.z) > 1 || Math.abs(top.x) > 1.2;
    if (!top) return;
    const x = MathUtils.clamp(((1 + top.x) * size.width) / 2, EDGE_PIXELS, size.width - EDGE_PIXELS);
    const y = MathUtils.clamp(((1 - top.y) * size.height) / 2 - 14, EDGE_PIXELS, size.height - EDGE_PIXELS);
    tag.style.transform = `translate(${Math.round(x)}px, ${Math.round(y)}px) translate(-50%, -100%)`;
  }
}
