import { Color } from 'three';
import { blocksView, Figures } from '../avatars/figures';
import type { Gait } from '../avatars/gait';
import { Strider } from '../avatars/walker';
import { gaitOf } from '../avatars/world-gait';
import { type Pedestrian, Pedestrians } from '../sdk';
import type { Visit } from '../world/visit';

const COLOURS = ['#3f7fc4', '#e0793a', '#4f9d69', '#b65c9c', '#d4b23c', '#3aa3ad', '#c4524f', '#7a6cc4'];
const SHADES = [-0.05, 0.04, -0.02, 0.12, 0];
const SIZES = [0.97, 0.9, 1, 0.93, 0.95, 0.88, 0.98];
/** Farther than this in a frame is a jump in time, as by `step`. */
const LONGEST_MOVE = 1.5;
/** People swell into being and shrink away in this long, which is easier on the eye than a blink. */
const ENTRANCE_SECONDS = 0.25;

export const colourOf = (crowd: string): string => COLOURS[(Number(crowd.slice(1)) - 1) % COLOURS.length];

class Passer extends Strider {
  /** The latest round in which it was there. */
  round = 0;
  private presence = 0;

  constructor(
    private readonly person: Pedestrian,
    gait: Gait,
  ) {
    super(new Color(colourOf(person.crowd)).offsetHSL(0, 0, SHADES[person.index % SHADES.length]), gait);
  }

  /** Returns whether it is still on its way in or out. */
  fade(change: number): boolean {
    this.presence = Math.min(this.presence + change, 1);
    this.size = SIZES[this.person.index % SIZES.length] * Math.sqrt(Math.max(this.presence, 0.01));
    return this.presence > 0 && this.presence < 1;
  }

  follow(seconds: number): void {
    const { position, yaw, speed } = this.person.drawn;
    const distance = this.placeAt(position);
    if (distance < LONGEST_MOVE) this.stride(distance, speed, seconds);
    else this.stride(0, speed, 1);
    this.heading = yaw;
  }
}

/** Draws every pedestrian. */
export class Throng {
  private readonly pedestrians = new Pedestrians();
  private readonly passers = new WeakMap<Pedestrian, Passer>();
  private everyone: Passer[] = [];
  private figures: Figures | undefined;
  private round = 0;
  private isFading = false;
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
    const changed = moved || this.isFading;
    if (changed) this.update(seconds, moved);
    if (this.everyone.length === 0 && this.lastSeen === 0) return;
    if (!this.figures) {
      this.figures = Object.assign(new Figures(gaitOf(this.visit)), { name: 'pedestrians' });
      stage.scene.add(this.figures);
    }
    const clear = this.everyone.filter((passer) => !blocksView(passer, stage.camera));
    const seen = this.figures.show(clear, stage.camera, stage.quality).length;
    if (seen !== this.lastSeen || (changed && seen > 0)) stage.redraw();
    this.lastSeen = seen;
  }

  private update(seconds: number, moved: boolean): void {
    const change = Math.max(seconds / ENTRANCE_SECONDS, 0.01);
    this.round++;
    this.isFading = false;
    const present = this.pedestrians.shown.map((person) => {
      let passer = this.passers.get(person);
      if (!passer) {
        passer = new Passer(person, gaitOf(this.visit));
        this.passers.set(person, passer);
      }
      passer.round = this.round;
      if (passer.fade(change)) this.isFading = true;
      if (moved) passer.follow(seconds);
      return passer;
    });
    const leaving = this.everyone.filter((passer) => passer.round !== this.round && passer.fade(-change));
    if (leaving.length > 0) this.isFading = true;
    this.everyone = present.concat(leaving);
  }
}
