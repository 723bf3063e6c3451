import { PersonStanding } from 'lucide-preact';
import { onceFor } from '../base/once-for';
import { examining } from '../objects/examining';
import { Roster } from '../objects/roster';
import type { Feature } from '../world/feature';
import { LiveList } from '../world/live-list';
import type { Visit } from '../world/visit';

export const patientsOf = onceFor(
  (visit: Visit) => new Roster(visit, ({ pose }) => pose !== undefined, 'Patient'),
);

export function patient(visit: Visit): Feature {
  const roster = patientsOf(visit);
  const saved = new LiveList(visit, 'poses');
  return examining({
    roster,
    icon: PersonStanding,
    invitation: 'Its skin, organs and bones follow any pose. Look under the skin, or cut through it.',
    whenEmpty:
      'There is no patient here yet. An editor can drop one on this page: a ZIP or a folder with a patient.json.',
    load: async () => (await import('./examiner')).patientExaminer(roster, saved),
  });
}
