import type { Role } from '../sdk';

export const ROLES: Record<Role, { rank: number; label: string; may: string }> = {
  visitor: { rank: 0, label: 'Visitor', may: 'Visitors walk about, chat, measure and pin notes.' },
  editor: {
    rank: 1,
    label: 'Editor',
    may: 'Editors also build, make tours, present and change settings.',
  },
  owner: { rank: 2, label: 'Owner', may: 'Owners also invite and remove people, and may delete the world.' },
};

export function atLeast(role: Role, needed: Role): boolean {
  return ROLES[role].rank >= ROLES[needed].rank;
}
