import { signal } from '@preact/signals';
import { onceFor } from '../base/once-for';
import { preference } from '../base/storage';
import type { Visit } from '../world/visit';
import type { InputSource } from './point';
import type { Tool } from './tool';

/** Outside exercises, which set their own. */
export const tremorAid = preference('tool-tremor', 0);

/** What the person holds, and what they last moved it with. */
export const handOf = onceFor((_visit: Visit) => ({
  tool: signal<Tool | undefined>(undefined),
  source: signal<InputSource | undefined>(undefined),
}));
