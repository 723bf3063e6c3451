import { avatars } from '../avatars/feature';
import { chat } from '../chat/feature';
import { viewSwitch } from '../controls/feature';
import { crowds } from '../crowds/feature';
import { devices } from '../devices/feature';
import { editing } from '../editing/feature';
import { flying } from '../flying/feature';
import { gamepad } from '../gamepad/feature';
import { handling } from '../handling/feature';
import { demoHint } from '../hints/demo';
import { help } from '../hints/help';
import { importing } from '../importing/feature';
import { insight } from '../insight/feature';
import { invites } from '../invites/feature';
import { laser } from '../laser/feature';
import { measuring } from '../measuring/feature';
import { notes } from '../notes/feature';
import { objects } from '../objects/feature';
import { overlay } from '../overlay/feature';
import { patient } from '../patient/feature';
import { people } from '../people/feature';
import { presenting } from '../presenting/feature';
import { section } from '../section/feature';
import { settings } from '../settings/feature';
import { sun } from '../sun/feature';
import { tissue } from '../tissue/feature';
import { touch } from '../touch/feature';
import { tours } from '../tours/feature';
import { training } from '../training/feature';
import type { FeatureFactory } from './feature';

/** In the order in which their buttons and cards appear. */
export const FEATURES: FeatureFactory[] = [
  avatars,
  viewSwitch,
  flying,
  people,
  chat,
  presenting,
  laser,
  measuring,
  notes,
  section,
  sun,
  tours,
  overlay,
  editing,
  demoHint,
  handling,
  objects,
  insight,
  crowds,
  devices,
  training,
  tissue,
  patient,
  settings,
  help,
  invites,
  importing,
  touch,
  gamepad,
];
