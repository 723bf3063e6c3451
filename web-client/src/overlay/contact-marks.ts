import { MathUtils } from 'three';
import type { Contact } from '../sdk';
import { PALETTE } from './palette';
import { type Spot, Spots } from './spots';

const MOST_MARKS = 400;
const LIFE_MS = { person: 20_000, scout: 2000 };
const POP_MS = 350;

function spotFor(contact: Contact, age: number): Spot {
  const scout = contact.source === 'scout';
  const pop = 1 + 0.9 * (1 - MathUtils.smoothstep(age, 0, POP_MS));
  return {
    position: contact.position,
    normal: contact.normal,
    radius: (contact.ghost ? 0.13 : 0.085) * (scout ? 0.5 : pop),
    colour: contact.ghost ? PALETTE.ghost : PALETTE.contact,
    opacity: 0.95 * (1 - MathUtils.smoothstep(age / lifeOf(contact), 0.6, 1)),
    shape: contact.ghost ? 'ring' : 'dot',
  };
}

function lifeOf(contact: Contact): number {
  return contact.source === 'scout' ? LIFE_MS.scout : LIFE_MS.person;
}

/** Recent contacts, which pop up where they happen and then fade. */
export class ContactMarks extends Spots {
  private recent: { contact: Contact; time: number }[] = [];

  constructor() {
    super(MOST_MARKS);
  }

  mark(contact: Contact): void {
    this.recent.push({ contact, time: performance.now() });
    if (this.recent.length <= MOST_MARKS) return;
    const scouts = this.recent.findIndex((mark) => mark.contact.source === 'scout');
    this.recent.splice(Math.max(scouts, 0), 1);
  }

  update(now: number): void {
    if (this.recent.length === 0 && this.count === 0) return;
    this.recent = this.recent.filter(({ contact, time }) => now - time < lifeOf(contact));
    this.draw(this.recent.map(({ contact, time }) => spotFor(contact, now - time)));
  }
}
