import { setTimeout as sleep } from 'node:timers/promises';

/** Generous, since it only matters when a test is about to fail. */
export const PATIENCE_MS = 30_000;

/** Polls until `probe` gives something truthy, and returns that. */
export async function until(probe, what = String(probe), patience = PATIENCE_MS) {
  const deadline = Date.now() + patience;
  for (;;) {
    const result = await probe();
    if (result) return result;
    if (Date.now() > deadline) throw new Error(`Timed out waiting for ${what}`);
    await sleep(40);
  }
}
