// Why a script was stopped, in words for its author.
import { type Failure, MAX_LINE } from '../guest/protocol';
import { BURST_MS, SHARE } from './allowance';
import { SCRIPT_MIB, WORLD_MIB } from './heap';

export const SCRIPT_FILE = 'script.js';
export const MAX_STATE_KIB = 16;

export const REASONS = {
  endless: `The script ran too long: over ${BURST_MS} ms of CPU time without returning`,
  greedy: `The script ran too long: tick after tick it took over ${SHARE * 100}% of the CPU's time`,
  script: `The script ran out of memory: it may use ${SCRIPT_MIB} MiB`,
  world: `The script ran out of memory: a world's scripts may use ${WORLD_MIB} MiB together`,
  stack: 'Stack overflow: the script nests its calls or data too deeply',
  state: `self.state is too large: its JSON may take ${MAX_STATE_KIB} KiB`,
};

export const lineIn = (stack: string): string | undefined => stack.match(/\bscript\.js:(\d{1,6})/)?.[1];

export function explain({ text, stack }: Failure): string {
  let reason = String(text).slice(0, MAX_LINE);
  if (/^(InternalError: )?out of memory$/.test(reason)) reason = REASONS.script;
  if (/^\w+Error: stack overflow$|^Maximum call stack size exceeded$/.test(reason)) reason = REASONS.stack;
  const line = lineIn(String(stack));
  // QuickJS keeps lines for calls and the like, and a limit may be reached anywhere between them.
  const near = Object.values(REASONS).includes(reason) ? 'near ' : '';
  return line ? `${reason} (${near}line ${line})` : reason;
}
