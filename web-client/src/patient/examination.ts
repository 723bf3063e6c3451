import { signal } from '@preact/signals';
import type { WorldObject } from '../sdk';
import type { LiveList } from '../world/live-list';
import type { Visit } from '../world/visit';
import type { PatientShape } from './patient-shape';
import type { Poser } from './poser';

/** The tool that shows the handles. */
export const POSING = 'pose';
/** The open tab of the panel. */
export const tab = signal('Joints');

/** What each part of the panel is given. */
export interface TabProps {
  visit: Visit;
  poser: Poser;
  saved: LiveList<'poses'>;
  object: WorldObject;
  shape: PatientShape;
}
