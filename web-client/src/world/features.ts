import { avatars } from '../avatars/feature';
import { viewSwitch } from '../controls/feature';
import { demoHint } from '../hints/demo';
import { help } from '../hints/help';
import { importing } from '../importing/feature';
import { insight } from '../insight/feature';
import { invites } from '../invites/feature';
import { objects } from '../objects/feature';
import { overlay } from '../overlay/feature';
import { settings } from '../settings/feature';
import type { FeatureFactory } from './feature';

/** In the order in which their buttons and cards appear. */
export const FEATURES: FeatureFactory[] = [
  avatars,
  viewSwitch,
  overlay,
  demoHint,
  objects,
  insight,
  settings,
  help,
  invites,
  importing,
];
