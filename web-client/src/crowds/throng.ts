import { Color } from 'three';
import { Figures } from '../avatars/figures';
import { Strider } from '../avatars/walker';
import { gaitOf } from '../avatars/world-gait';
import { type Pedestrian, Pedestrians } from '../sdk';
import type { Visit } from '../world/visit';

const COLOURS = ['#3f7fc4', '#e0793a', '#4f9d69', '#b65c9c', '#d4b23c', '#3aa3ad', '#c4524f', '#7a6cc4'];
const SHADES = [-0.07, 0.04, -0.02, 0.1, 0];
/** Farther than this in a frame is a jump in time, as by `step`. */
const LONGEST_MOVE = 1.5;

export const colourOf = (crowd: string): string => COLOURS[(Number(crowd.slice(1)) - 1) % COLOURS.length];

/** Draws every pedestrian. */
export class Throng {
  readonly pedestrians = new Pedestrians();
  private readonly striders = new WeakMap<Pedestrian, Strider>();
  private everyone: Strider[] = [];
  private figures: Figures | undefined;
  private lastSeen = 0;

  constructor(private readonly visit: Visit) {
    const { connection } = visit;
    connection.on('frame', (frame) => this.pedestrians.receive(frame));
    connection.on('welcome', () => this.pedestrians.clear());
    connection.watch({ crowds: true });
  }

  frame(seconds: number): void {
    const { stage } = this.visit;
    const moved = this.pedestrians.advance(1000 * seconds);
    if (moved) this.everyone = this.pedestrians.shown.map((person) => this.follow(person, seconds));
    if (this.everyone.length === 0 && this.lastSeen === 0) return;
    if (!this.figures) {
      this.figures = Object.assign(new Figures(gaitOf(this.visit)), { name: 'pedestrians' });
      stage.scene.add(this.figures);
    }
    const seen = this.figures.show(this.everyone, stage.camera, stage.quality).length;
    if (seen !== this.lastSeen || (moved && seen > 0)) stage.redraw();
    this.lastSeen = seen;
  }

  private follow(person: Pedestrian, seconds: number): Strider {
    let strider = this.striders.get(person);
    if (!strider) {
      const shirt = new Color(colourOf(person.crowd)).offsetHSL(0, 0, SHADES[person.index % SHADES.length]);
      strider = new Strider(shirt, gaitOf(this.visit));
      this.striders.set(person, strider);
    }
    const { position, yaw, speed } = person.drawn;
    const distance = strider.placeAt(position);
    if (distance < LONGEST_MOVE) strider.stride(distance, speed, seconds);
    else strider.stride(0, speed, 1);
    strider.heading = yaw;
    return strider;
  }
}
