import assert from 'node:assert/strict';
import validator from 'gltf-validator';

/** Compares two numbers, or two arrays of them. */
export function assertNear(actual, expected, tolerance = 0.001) {
  const [got, wanted] = [[actual].flat(), [expected].flat()];
  const near = got.length === wanted.length && got.every((v, i) => Math.abs(v - wanted[i]) <= tolerance);
  assert.ok(near, `${JSON.stringify(actual)} is not within ${tolerance} of ${JSON.stringify(expected)}`);
}

export function assertBetween(actual, low, high) {
  assert.ok(actual >= low && actual <= high, `${actual} is not between ${low} and ${high}`);
}

/** Fails on any error from the Khronos validator, and gives its report. */
export async function assertValidGlb(bytes) {
  const report = await validator.validateBytes(new Uint8Array(bytes));
  assert.deepEqual(
    report.issues.messages.filter((message) => message.severity === 0),
    [],
  );
  return report;
}
