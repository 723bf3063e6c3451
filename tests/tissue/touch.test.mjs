import assert from 'node:assert/strict';
import { test } from 'node:test';
import { sdk } from '../sdk/sdk.mjs';
import { glb } from '../support/models.mjs';
import { needs } from '../support/paths.mjs';
import { fileServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';
import { LIVER, lyingLiver } from './liver.mjs';
import { addSoft, apart, everywhere, heights, joinStylus, most, near, topAt, volumeOf } from './support.mjs';

const server = await fileServer();
/** Its top is at 1. */
const SLAB = { shape: { box: [0.4, 0.1, 0.4] }, position: [0, 0.95, 0], pinned: everywhere({ maxY: 0.91 }) };
const weightless = (settings) => server.world({ gravity: [0, 0, 0], ...settings });

test('the pressed liver pushes back, and keeps its volume', needs(LIVER), async () => {
  const world = await server.world({ paused: true, ground: false });
  const asset = await world.upload('liver.glb', glb(lyingLiver()));
  const liver = await addSoft(world, { asset: asset.id, pinned: everywhere({ maxY: 0 }) });
  const rest = await liver.surface();
  await world.post('/step', { ticks: 20 });
  const [x, y, z] = topAt(await liver.surface(), 0, 0);
  const stylus = await joinStylus(world);
  assert.deepEqual((await stylus.pose([x, y + 0.015, z])).force, [0, 0, 0]);
  const shallow = await stylus.glide([x, y + 0.015, z], [x, y, z], 10);
  const deep = await stylus.glide([x, y, z], [x, y - 0.01, z], 10);
  assert.ok(
    shallow.force[1] > 0.3 && deep.force[1] > 1.5 * shallow.force[1],
    `${shallow.force}, then ${deep.force}`,
  );
  assert.equal(deep.object, liver.id);
  const pressed = await liver.surface();
  near(y - topAt(pressed, x, z)[1], 0.02, 0.003, 'the dent');
  near(volumeOf(pressed) / volumeOf(rest), 1, 0.03, 'the volume');
  await stylus.avatar.close();
});

test('one tool slides while another grasps, and each feels its own force', async (t) => {
  const world = await weightless({ paused: true });
  const slab = await addSoft(world, SLAB);
  const [slider, gripper] = [await joinStylus(world, 0.02), await joinStylus(world, 0.02)];
  await gripper.glide([0.1, 1.025, 0], [0.1, 1.015, 0], 4);
  await gripper.glide([0.1, 1.015, 0], [0.1, 1.04, 0], 8, 1);
  // A tool that falls silent lets go.
  const holding = setInterval(
    () => gripper.avatar.send({ type: 'pose', seq: 0, position: [0.1, 1.04, 0], buttons: 1 }),
    200,
  );
  t.after(() => clearInterval(holding));
  await slider.glide([-0.12, 1.025, 0], [-0.12, 1.005, 0], 5);
  const sliding = await slider.glide([-0.12, 1.005, 0], [-0.06, 1.005, 0], 15);
  const pulling = await gripper.pose([0.1, 1.04, 0], 1);
  assert.ok(sliding.force[1] > 0.5 && sliding.force[0] < 0, `${sliding.force}`);
  assert.ok(pulling.force[1] < -0.5, `${pulling.force}`);
  const surface = await slab.surface();
  near(topAt(surface, -0.06, 0)[1], 0.985, 0.003, 'the dent');
  near(most(heights(surface)), 1.021, 0.005, 'the pinch');

  clearInterval(holding);
  const freed = await gripper.glide([0.1, 1.04, 0], [0.1, 1.06, 0], 5);
  assert.deepEqual(freed.force, [0, 0, 0]);
  for (const stylus of [slider, gripper]) await stylus.avatar.close();
});

test('viewers of both kinds, and one who comes late, see the dent; at rest nothing is sent', async (t) => {
  const world = await weightless();
  const slab = await addSoft(world, SLAB);
  const rest = await slab.surface();
  const client = new sdk.Footfall(server.url, server.token).world(world.name);
  const watch = async (protocol) => {
    const session = await client.join({ name: 'Viewer', protocol });
    t.after(() => session.close());
    const tissues = new sdk.Tissues(session, client);
    await until(() => tissues.get(slab.id));
    return { session, tissues };
  };
  const viewers = [await watch('binary'), await watch('json')];
  const sizes = [];
  viewers[0].session.on('frame', (frame) => sizes.push(frame.length));

  const stylus = await joinStylus(world, 0.02);
  await stylus.pose([0, 1.03, 0]);
  await stylus.pose([0, 1, 0]);
  await slab.settled();
  viewers.push(await watch('binary'));
  const dented = await slab.surface();
  near(apart(rest, dented), 0.02, 0.002, 'the dent');
  for (const { tissues } of viewers) {
    const tissue = tissues.get(slab.id);
    await until(() => apart(dented, tissue.surface) < 1e-4, 'the viewer to have the dent');
    const points = tissue.embed(Float32Array.of(0, 1, 0, 0.19, 1, 0.19));
    near(points.positions[1], 0.98, 0.002, 'an embedded point');
    assert.ok(points.strain[0] > 0.2 && points.strain[1] < 0.03, `${points.strain}`);
    assert.ok(points.level[0] > 1.5 && points.level[1] < 0.5, `${points.level}`);
  }
  assert.ok(most(sizes) < rest.positions.length / 4, `${sizes}`);
  const frames = sizes.length;
  await stylus.avatar.waitTicks(12);
  assert.equal(sizes.length, frames);
  assert.equal(stylus.avatar.received('tissue').length, 0);

  await stylus.avatar.close();
  await until(() => apart(rest, viewers[1].tissues.get(slab.id).surface) < 1e-3, 'the dent to fill');
  await world.delete(slab.path);
  await until(() => viewers.every(({ tissues }) => !tissues.get(slab.id)), 'the tissue to go');
});
