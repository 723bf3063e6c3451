import type { LucideIcon } from 'lucide-preact';
import type { ComponentType } from 'preact';
import type { Frame } from '../scene/stage';
import type { Role } from '../sdk';
import type { Visit } from './visit';

export interface Panel {
  title: string;
  icon: LucideIcon;
  /** Where its button goes: by default under More. With `own`, the feature opens it itself. */
  place?: 'dock' | 'corner' | 'own';
  /** Takes all the room between the toolbars. */
  wide?: boolean;
  /** A count to show on the button, unless it is 0. */
  badge?: () => number;
  View: ComponentType;
}

/** Something that is switched on and off from a menu in the dock. */
export interface Toggle {
  menu: 'View' | 'Tools';
  label: string;
  icon: LucideIcon;
  /** Its shortcut, in lower case. */
  key?: string;
  isOn(): boolean;
  toggle(): void;
}

export interface HelpSection {
  title: string;
  rows: [action: string, keys: string[], words?: string][];
}

/** What one folder adds to a world's screen. Every part is optional. */
export interface Feature {
  /** The least role that is shown its interface. */
  role?: Role;
  /** A side panel, and the button that opens it. */
  panel?: Panel;
  toggle?: Toggle;
  /** Buttons in the dock at the bottom, and in the top right corner. */
  Dock?: ComponentType;
  Corner?: ComponentType;
  /** Cards down the left side. */
  Cards?: ComponentType;
  /** Anything that places itself over the scene. */
  Layer?: ComponentType;
  /** Actions by `KeyboardEvent.key` in lower case, ignored while typing. */
  keys?: Record<string, () => void>;
  /** Rows for the help. Sections with the same title are joined. */
  help?: HelpSection;
  /** Has the first turn at Escape, and says whether it used it. */
  escape?(): boolean;
  /** Runs before each picture, after the avatar and the camera have moved. */
  frame?(frame: Frame): void;
}

/** Called once for each visit. Clean up with `visit.onLeave`, or by passing `visit.signal` to listeners. */
export type FeatureFactory = (visit: Visit) => Feature;
