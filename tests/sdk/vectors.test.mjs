// Against protocol/wire/vectors.json, which the C tests read too.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { repository } from '../support/paths.mjs';
import { sdk } from './sdk.mjs';

const vectors = JSON.parse(readFileSync(join(repository, 'protocol/wire/vectors.json')));
const bytesOf = (hex) => new Uint8Array(Buffer.from(hex, 'hex'));

test('state frames decode to their meaning', () => {
  const decoder = new sdk.StateDecoder();
  for (const { hex, state } of vectors.states) assert.deepEqual(decoder.decode(bytesOf(hex)), state);
});

test('inputs encode to their bytes', () => {
  for (const { hex, input } of vectors.inputs) assert.deepEqual(sdk.encodeInputs([input]), bytesOf(hex));
});

test('patches add up to their maps', () => {
  const map = new sdk.CollisionMap('m1', 'learned');
  for (const { hex, version, kinds, slabs, triangles } of vectors.patches) {
    map.apply(bytesOf(hex));
    assert.equal(map.version, version);
    assert.deepEqual(
      Array.from({ length: map.nodeCount }, (_, node) => map.kindOf(node)),
      kinds,
    );
    assert.deepEqual([...map.slabs], slabs);
    assert.deepEqual([...map.triangles], triangles);
  }
});
