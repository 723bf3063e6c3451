// QuickJS polls for interrupts only between instructions, so one native call can run for good. V8 can end
// that from another thread, and only the WebAssembly instance that was running is the worse for it.
import os from 'node:os';
import vm from 'node:vm';

const LEAST_MS = 2000;
/** Short of the server's own watchdog. */
const MOST_MS = 12000;
const cores = os.cpus().length || 1;
let crowding = 0;

function readLoad(): void {
  crowding = os.loadavg()[0] / cores;
}
readLoad();
setInterval(readLoad, 5000).unref();

/** Milliseconds in which a script should get all its CPU time, even on a crowded machine. */
export const patience = (stalls: number): number =>
  Math.ceil(Math.min(MOST_MS, Math.max(LEAST_MS, 1000 * crowding) * 2 ** stalls));

const slot: { work?: () => void } = {};
const context = vm.createContext({ slot });
const runner = new vm.Script('slot.work()');

/** Gives false if `work` had to be ended. Its `finally` blocks have not run then. */
export function finishesWithin(milliseconds: number, work: () => void): boolean {
  slot.work = work;
  try {
    runner.runInContext(context, { timeout: milliseconds });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return false;
    throw error;
  }
}
