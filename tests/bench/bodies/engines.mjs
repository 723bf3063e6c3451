// Each engine runs a scene for some steps, and gives its CPU milliseconds a step and where the bodies end.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import RAPIER from '@dimforge/rapier3d-simd-compat';
import { ownCpuSeconds } from '../../network/usage.mjs';
import { compile, programs } from '../support/programs.mjs';
import { heap, packed } from './scenes.mjs';

export async function prepareEngines(peers) {
  compile(`cc -O2 -Wall -Wextra -Werror -I. -o "$programs/footfall" tests/bench/bodies/footfall.c \
    "$build"/{server/bodies/libff_bodies,protocol/libff_protocol,server/base/libff_base}.a -lm`);
  if (!peers) return;
  compile(`c++ -O2 -o "$programs/bullet" tests/bench/bodies/bullet.cpp $(pkg-config --cflags --libs bullet)`);
  await RAPIER.init();
  // Until V8 has compiled it in full.
  rapier(heap(500), 300);
}

export function runNative(program, scene, args) {
  const output = execFileSync(join(programs, program), args.map(String), {
    input: packed(scene),
    maxBuffer: 2 ** 28,
  });
  return new Float64Array(Uint8Array.from(output).buffer);
}

export const groupsOf = (size, numbers) =>
  Array.from({ length: numbers.length / size }, (_, index) => [
    ...numbers.subarray(size * index, size * (index + 1)),
  ]);

function timed(program, scene, steps, args = []) {
  const numbers = runNative(program, scene, [steps, ...args]);
  return { ms: (1000 * numbers[0]) / steps, ends: groupsOf(3, numbers.subarray(1)) };
}

export const footfall = (scene, steps, lanes = 16, ...eye) =>
  timed('footfall', scene, steps, [lanes, ...eye]);
export const bullet = (scene, steps) => timed('bullet', scene, steps);

export function rapier(scene, steps) {
  const world = new RAPIER.World({ x: 0, y: -9.81, z: 0 });
  const bodies = [];
  for (const from of scene) {
    const [x, y, z, w] = from.rotation;
    const kind = from.fixed
      ? RAPIER.RigidBodyDesc.fixed()
      : RAPIER.RigidBodyDesc.dynamic().setCanSleep(false);
    const body = world.createRigidBody(
      kind
        .setTranslation(...from.position)
        .setRotation({ x, y, z, w })
        .setLinvel(...from.velocity),
    );
    const shape = from.ball
      ? RAPIER.ColliderDesc.ball(from.half[0])
      : RAPIER.ColliderDesc.cuboid(...from.half);
    world.createCollider(shape.setFriction(from.friction).setRestitution(from.restitution), body);
    if (!from.fixed) bodies.push(body);
  }
  const { seconds } = ownCpuSeconds(() => {
    for (let step = 0; step < steps; step++) world.step();
  });
  const ends = bodies.map((body) => body.translation()).map(({ x, y, z }) => [x, y, z]);
  world.free();
  return { ms: (1000 * seconds) / steps, ends };
}
