import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { assertValidGlb } from '../support/asserts.mjs';
import { build } from '../support/paths.mjs';

const read = (file) => fs.readFileSync(path.join(build, 'demo', file));
const { objects } = JSON.parse(read('world.json'));

const minus = (a, b) => a.map((value, axis) => value - b[axis]);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

/** The demo's GLBs hold, for each corner, a position, a normal and a colour. */
function trianglesOf(glb) {
  const floats = new Float32Array(new Uint8Array(glb.subarray(28 + glb.readUInt32LE(12))).buffer);
  const vector = (at) => [...floats.subarray(at, at + 3)];
  return Array.from({ length: floats.length / 27 }, (_, i) => ({
    corners: [0, 9, 18].map((corner) => vector(27 * i + corner)),
    normal: vector(27 * i + 3),
  }));
}

function liesBeyondAnEdge(a, b) {
  return a.corners.some((from, i) => {
    const outward = cross(minus(a.corners[(i + 1) % 3], from), a.normal);
    return b.corners.every((corner) => dot(minus(corner, from), outward) > -0.001 * Math.hypot(...outward));
  });
}

const fight = (a, b) =>
  dot(a.normal, b.normal) > 0.9999 &&
  b.corners.every((corner) => Math.abs(dot(minus(corner, a.corners[0]), a.normal)) < 0.003) &&
  !liesBeyondAnEdge(a, b) &&
  !liesBeyondAnEdge(b, a);

for (const model of new Set(objects.map((object) => object.model).filter((file) => file.endsWith('.glb')))) {
  test(`${model} is valid glTF, and one mesh`, async () => {
    const { issues, info } = await assertValidGlb(read(model));
    assert.equal(issues.numWarnings, 0);
    assert.equal(info.drawCallCount, 1);
  });

  // Its faces are too small and too many to compare in pairs, and it is one closed surface.
  if (model === 'liver.glb') continue;
  test(`no face of ${model} flickers against another or the ground`, () => {
    const visible = trianglesOf(read(model)).filter(({ corners }) => corners.some(([, y]) => y > -0.003));
    const inGround = visible.filter(({ corners }) => corners.every(([, y]) => Math.abs(y) < 0.003));
    const fighting = visible.filter((a, i) => visible.some((b, j) => j > i && fight(a, b)));
    assert.deepEqual(
      [...inGround, ...fighting].map(({ corners }) =>
        corners
          .flat()
          .map((v) => v.toFixed(2))
          .join(' '),
      ),
      [],
    );
  });
}

test('the liver is closed, and of about life size', () => {
  const triangles = trianglesOf(read('liver.glb')).map(({ corners }) => corners);
  const edges = new Set(
    triangles.flatMap((corners) => corners.map((from, i) => `${from}>${corners[(i + 1) % 3]}`)),
  );
  assert.ok([...edges].every((edge) => edges.has(edge.split('>').reverse().join('>'))));
  const litres = triangles.reduce((sum, [a, b, c]) => sum + dot(a, cross(b, c)) / 0.006, 0);
  assert.ok(litres > 0.9 && litres < 1.8, `It holds ${litres} litres`);
});
