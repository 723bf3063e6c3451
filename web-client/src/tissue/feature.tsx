import { Fingerprint } from 'lucide-preact';
import { onceFor } from '../base/once-for';
import { examining } from '../objects/examining';
import { Roster } from '../objects/roster';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';

export const softObjectsOf = onceFor(
  (visit: Visit) => new Roster(visit, ({ body }) => body === 'soft', 'Soft tissue'),
);

export function tissue(visit: Visit): Feature {
  const roster = softObjectsOf(visit);
  return examining({
    roster,
    icon: Fingerprint,
    invitation: 'It is soft: press it, slide over it or grasp it. Everyone sees it give.',
    whenEmpty:
      'Nothing here is soft yet. An editor can import an organ, select it, and choose Soft under Physics.',
    load: async () => (await import('./examiner')).tissueExaminer(roster),
  });
}
