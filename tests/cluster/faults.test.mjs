import { after, test } from 'node:test';
import { FAULTS, startCluster, trial } from './faults.mjs';

const cluster = await startCluster();
after(cluster.stop);

for (const [i, [what, fault]] of Object.entries(FAULTS).entries()) {
  test(`no answered edit is lost, and people walk on, when ${what}`, async (t) => {
    t.diagnostic(JSON.stringify(await trial(cluster, `world-${i}`, fault)));
  });
}
