// QuickJS polls for interrupts only between instructions, so one native call can run for good. V8 can end
// that from another thread, and only the WebAssembly instance that was running is the worse for it.
import vm from 'node:vm';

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
