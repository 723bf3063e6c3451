import { execFileSync } from 'node:child_process';
import { fuzz, makeFuzzers } from '../fuzz/fuzzers.mjs';
import { readOptions } from './support/options.mjs';
import { fixed, printTable, say } from './support/table.mjs';

const { seconds, only } = readOptions('Fuzzing', {
  seconds: [600, 'for each fuzzer'],
  only: [[], 'the fuzzers to run, or else all'],
});
if (!process.env.FOOTFALL_BUILD) execFileSync('tests/run', ['sanitised'], { stdio: ['ignore', 2, 2] });

const rows = [];
for (const [name, fuzzer] of Object.entries(await makeFuzzers())) {
  if (only.length > 0 && !only.includes(name)) continue;
  const { runs, edges, fault } = await fuzz(name, fuzzer, [`-max_total_time=${seconds}`]);
  say(fault ?? `${name}: ${runs} runs`);
  if (fault) process.exitCode = 1;
  rows.push({ Fuzzer: name, Runs: fixed(runs), Edges: fixed(edges), Result: fault ? 'FAULT' : 'no fault' });
}
printTable(`libFuzzer under ASan and UBSan, ${seconds} s each`, rows);
