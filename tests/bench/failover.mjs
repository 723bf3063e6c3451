import { FAULTS, startCluster, trial } from '../cluster/faults.mjs';
import { readOptions } from './support/options.mjs';
import { fixed, printTable, quantile, say, sum, verdict } from './support/table.mjs';

const { trials } = readOptions('Failover', { trials: [5, 'of each fault'] });
const cluster = await startCluster();
const rows = [];
for (const [i, [what, fault]] of Object.entries(FAULTS).entries()) {
  const results = [];
  for (let n = 0; n < trials; n++) {
    results.push(await trial(cluster, `world-${i}-${n}`, fault));
    say(`${what}: ${JSON.stringify(results.at(-1))}`);
  }
  const of = (figure) => results.map((result) => result[figure]);
  const spread = (figure) => [0.5, 1].map((share) => fixed(quantile(of(figure), share), 1)).join(', ');
  rows.push({
    When: what,
    'Edits answered, and found': fixed(sum(of('edits'))),
    'No step for (s): median, worst': spread('walking'),
    'No edit for (s): median, worst': spread('editing'),
    'Walking within 10 s': verdict(quantile(of('walking'), 1) < 10),
  });
}
await cluster.stop();
printTable(`Three nodes on three NATS servers, ${trials} trials of each`, rows);
