import type { LucideIcon } from 'lucide-preact';
import type { ComponentType } from 'preact';
import type { Frame } from '../scene/stage';
import type { Role } from '../sdk';
import type { Visit } from './visit';

/** What one folder adds to a world's screen. Every part is optional. */
export interface Feature {
  /** The least role that is shown its interface. */
  role?: Role;
  /** A side panel, and the button that opens it. */
  panel?: { title: string; icon: LucideIcon; place?: 'dock' | 'corner'; View: ComponentType };
  /** Buttons in the dock at the bottom, and in the top right corner. */
  Dock?: ComponentType;
  Corner?: ComponentType;
  /** Cards down the left side. */
  Cards?: ComponentType;
  /** Anything that places itself over the scene. */
  Layer?: ComponentType;
  /** Actions by `KeyboardEvent.key` in lower case, ignored while typing. */
  keys?: Record<string, () => void>;
  /** Runs before each picture, after the avatar and the camera have moved. */
  frame?(frame: Frame): void;
}

/** Called once for each visit. Clean up with `visit.onLeave`, or by passing `visit.signal` to listeners. */
export type FeatureFactory = (visit: Visit) => Feature;
