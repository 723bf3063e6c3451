import { signal } from '@preact/signals';
import { Vector3 } from 'three';
import { onceFor } from '../base/once-for';
import type { ObjectView } from '../objects/object-view';
import { nameOf } from '../objects/parts';
import type { Visit } from '../world/visit';
import { type Target, targetAhead } from './reach';

const THROW_SPEED = 9;
const LOOK_MS = 100;
/** An `error` this soon after an action is taken to be its refusal. */
const ANSWER_MS = 2000;
const REFUSAL_MS = 4000;
/** The camera behind you looks down by this much when you look straight ahead. */
const THIRD_PERSON_DIP = 0.19;

export interface Offer {
  key: 'e' | 'f';
  label: string;
  act(): void;
}

/** Using, picking up, carrying and throwing: what is in reach, and what each key would do with it. */
export class Hands {
  readonly offers = signal<Offer[]>([]);
  /** The name of what is in reach or in hand. */
  readonly subject = signal<string | undefined>(undefined);
  readonly refusal = signal<string | undefined>(undefined);
  /** What the offers are about, unless it is already in hand. */
  inReach: ObjectView | undefined;
  private offered = '';
  private pitchSent = 0;
  private readonly times = { looked: 0, acted: -Infinity, refused: 0 };

  constructor(private readonly visit: Visit) {
    visit.connection.on('error', ({ detail }) => {
      if (performance.now() - this.times.acted > ANSWER_MS) return;
      this.refusal.value = detail;
      this.times.refused = performance.now();
    });
    visit.connection.on('carrying', () => this.look());
  }

  /** Uses what is in reach, picks it up, or puts down what is carried. */
  use(): void {
    this.press('e');
  }

  /** Throws what is carried. A thing that can be both used and lifted is picked up by this. */
  throw(): void {
    this.press('f');
  }

  frame(now: number): void {
    const { connection, pilot, rig } = this.visit;
    const { session } = connection;
    // The server carries and throws the way that the avatar faces, which should be where you look.
    if (session.carrying) pilot.heading = rig.yaw;
    if (now - this.times.looked < LOOK_MS) return;
    this.times.looked = now;
    if (now - this.times.refused > REFUSAL_MS) this.refusal.value = undefined;
    if (session.carrying && Math.abs(this.pitch - this.pitchSent) > 0.02) this.grab(session.carrying);
    this.look();
  }

  private get pitch(): number {
    const { stage, rig } = this.visit;
    const pitch = Math.asin(stage.camera.getWorldDirection(new Vector3()).y);
    return Math.min(pitch + (rig.firstPerson.peek() ? 0 : THIRD_PERSON_DIP), 1.4);
  }

  private press(key: Offer['key']): void {
    this.look();
    const offer = this.offers.peek().find((each) => each.key === key);
    if (!offer) return;
    this.refusal.value = undefined;
    this.times.acted = performance.now();
    offer.act();
  }

  private grab(id: string): void {
    this.pitchSent = this.pitch;
    this.visit.connection.session.grab(id, this.pitchSent);
  }

  private look(): void {
    const { connection, scenery, pilot, rig, tool } = this.visit;
    const { session } = connection;
    const carried = session.objects.get(session.carrying ?? '');
    const free = !tool.peek() && !connection.world.peek().paused && !rig.away;
    const target = free && !carried ? targetAhead(scenery, pilot.position, rig.yaw) : undefined;
    const object = carried ?? target?.view.object;
    const offers = carried ? this.offersInHand(Boolean(carried.joint)) : this.offersFor(target);
    const heavy = target?.grip === 'too heavy' && !target.usable;
    this.inReach = offers.length > 0 ? target?.view : undefined;
    this.subject.value = object && nameOf(object) + (heavy ? ' is too heavy to lift' : '');
    const offered = [object?.id, ...offers.map(({ label }) => label)].join();
    if (offered !== this.offered) this.offers.value = offers;
    this.offered = offered;
  }

  private offersInHand(jointed: boolean): Offer[] {
    const release = (speed: number) => (): void => this.visit.connection.session.putDown(speed);
    if (jointed) return [{ key: 'e', label: 'Let go', act: release(0) }];
    return [
      { key: 'e', label: 'Put down', act: release(0) },
      { key: 'f', label: 'Throw', act: release(THROW_SPEED) },
    ];
  }

  private offersFor(target: Target | undefined): Offer[] {
    if (!target) return [];
    const { id } = target.view.object;
    const offers: Offer[] = [];
    if (target.usable)
      offers.push({ key: 'e', label: 'Use', act: () => this.visit.connection.session.use(id) });
    if (target.grip === 'lift' || target.grip === 'pull') {
      const label = target.grip === 'lift' ? 'Pick up' : 'Take hold';
      offers.push({ key: target.usable ? 'f' : 'e', label, act: () => this.grab(id) });
    }
    return offers;
  }
}

export const handsOf = onceFor((visit: Visit) => new Hands(visit));
