// A moment of each fuzzer. `tests/bench/run fuzz` runs them at length.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fuzz, makeFuzzers } from './fuzzers.mjs';

const RUNS = { bvh: 1000, patches: 20_000, 'world-file': 12 };

for (const [name, fuzzer] of Object.entries(await makeFuzzers())) {
  test(`fuzzing ${name} finds no fault`, async () => {
    const { runs, edges, fault } = await fuzz(name, fuzzer, ['-seed=1', `-runs=${RUNS[name] ?? 150}`]);
    assert.equal(fault, undefined, fault);
    assert.ok(runs >= fuzzer.seeds.length && edges > 50, `${runs} runs reached ${edges} edges`);
  });
}
