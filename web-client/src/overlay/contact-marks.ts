import { MathUtils } from 'three';
import type { Stage } from '../scene/stage';
import type { Contact } from '../sdk';
import { PALETTE } from './palette';
import { type Spot, Spots } from './spots';

const MOST_MARKS = 400;
const LIFE_MS = { person: 20_000, scout: 2000 };
const FADE_MS = 800;
const RIPPLE_MS = 700;

interface Mark {
  contact: Contact;
  born: number;
  dies: number;
}

function spotsFor({ contact, born, dies }: Mark, now: number): Spot[] {
  const { position, normal, ghost, source } = contact;
  const radius = (ghost ? 0.13 : 0.085) * (source === 'scout' ? 0.5 : 1);
  const colour = ghost ? PALETTE.ghost : PALETTE.contact;
  const opacity = 0.95 * MathUtils.smoothstep(dies - now, 0, FADE_MS);
  const mark: Spot = { position, normal, radius, colour, opacity, shape: ghost ? 'ring' : 'dot' };
  // From behind, an avatar hides the spot that it touches, so a ripple spreads beyond it.
  const spread = Math.max(now - born, 0) / RIPPLE_MS;
  if (spread >= 1 || source === 'scout') return [mark];
  return [mark, { ...mark, shape: 'ripple', radius: radius * (2 + 4 * spread), opacity: 0.9 * (1 - spread) }];
}

/** Recent contacts, which ripple where they happen and later fade. */
export class ContactMarks extends Spots {
  private recent: Mark[] = [];
  private stale = false;

  constructor(stage: Stage) {
    super(stage, 2 * MOST_MARKS);
  }

  mark(contact: Contact): void {
    const born = performance.now();
    this.recent.push({
      contact,
      born,
      dies: born + LIFE_MS[contact.source === 'scout' ? 'scout' : 'person'],
    });
    this.stale = true;
    if (this.recent.length <= MOST_MARKS) return;
    const scouts = this.recent.findIndex((mark) => mark.contact.source === 'scout');
    this.recent.splice(Math.max(scouts, 0), 1);
  }

  update(now: number): void {
    const animated = this.recent.some(({ born, dies }) => now - born < RIPPLE_MS || dies - now < FADE_MS);
    if (!animated && !this.stale) return;
    this.stale = animated;
    this.recent = this.recent.filter(({ dies }) => now < dies);
    this.draw(this.recent.flatMap((mark) => spotsFor(mark, now)));
  }
}
