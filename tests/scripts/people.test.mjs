import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { assertNear } from '../support/asserts.mjs';
import { fileServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';
import { example, Scripted, step } from './support.mjs';

const server = await fileServer();
const QUARTER_TURN = [0, Math.SQRT1_2, 0, Math.SQRT1_2];

/** A request after the message shows that the message has arrived. */
async function use(avatar, object) {
  avatar.send({ type: 'use', object: object.id });
  avatar.send({ type: 'ping', time: 0 });
  await avatar.next('pong');
}

describe('scripts among people', { concurrency: true }, () => {
  test('onUse and onContact are told who', async () => {
    const world = await server.world();
    const object = await Scripted.add(
      world,
      `const onUse = (who) => console.log('use', who.id, who.name, who.position.length);
       let touched;
       function onContact(contact) { touched ??= [console.log('contact', contact.who, contact.object === self.id)]; }`,
      { position: [2, 0.5, 0] },
    );
    const avatar = await world.join({ name: 'Walker', position: [0, 0, 0] });
    await use(avatar, object);
    await avatar.move([1, 0], 30, { run: true });
    assert.deepEqual(await object.lines(2), [`use ${avatar.id} Walker 3`, `contact ${avatar.id} true`]);
  });

  test('triggers stay in the world or follow their object', async () => {
    const world = await server.world();
    const object = await Scripted.add(
      world,
      `const watch = (name, options) => {
         const region = trigger({ ...options,
           onEnter: (who) => console.log(who.name, 'enters', name, region.people.length),
           onLeave: (who) => console.log(who.name, 'leaves', name, region.people.length) });
         return region;
       };
       watch('fixed', { box: [1, 0.1, 1], position: [0, 1, 0] });
       watch('overhead', { sphere: 1, position: [0, 3, 0] });
       watch('removed', { sphere: 5, position: [0, 0, 0] }).remove();
       watch('following', { box: [1, 1, 8], offset: [0, 0, 6] });`,
      { position: [-9, 1, 0] },
    );
    const avatar = await world.join({ name: 'Walker', position: [0, 0, 0] });
    await object.lines(1);
    await object.patch({ rotation: QUARTER_TURN });
    await object.lines(2);
    await avatar.move([-1, 0], 20, { run: true });
    await object.lines(3);
    await avatar.close();
    assert.deepEqual(await object.lines(4), [
      'Walker enters fixed 1',
      'Walker enters following 1',
      'Walker leaves fixed 0',
      'Walker leaves following 0',
    ]);
  });

  test('the spinner turns a plain object, and stops when used', async () => {
    const world = await server.world({ paused: true });
    const object = await Scripted.add(world, example('spinner'), { position: [2, 1, 0], body: 'static' });
    await step(world, 60);
    assertNear((await object.get()).rotation, QUARTER_TURN);
    await world.patch('', { paused: false });
    await use(await world.join({ position: [0, 0, 0] }), object);
    await object.stored((state) => state.stopped);
    const { rotation } = await object.get();
    await world.patch('', { paused: true });
    await step(world, 10);
    assertNear((await object.get()).rotation, rotation, 1e-9);
  });

  test('the door lets someone through, and shuts where it belongs after an edit and a move', async () => {
    const world = await server.world();
    const fields = {
      shape: { box: [1.2, 2, 0.1] },
      position: [3.5, 1, 0],
      rotation: QUARTER_TURN,
      body: 'static',
    };
    const door = await Scripted.add(world, example('sliding-door'), fields);
    const reaches = (place) =>
      until(async () => (await door.position()).every((v, i) => Math.abs(v - place[i]) < 1e-6), `${place}`);
    const avatar = await world.join({ position: [0, 0, 0] });
    await avatar.walkTo([2.5, 0], { run: true });
    await reaches([3.5, 1, -1.5]);
    assert.ok(await avatar.walkTo([4.5, 0], { run: true }));
    await door.patch({ script: example('sliding-door') });
    await avatar.walkTo([7, 0], { run: true });
    await reaches([3.5, 1, 0]);
    await door.patch({ position: [8.5, 1, 0] });
    await reaches([8.5, 1, -1.5]);
    await avatar.close();
    await reaches([8.5, 1, 0]);
  });

  test('the lift goes up and down, and keeps its shaft through an edit and a move', async () => {
    const world = await server.world({ paused: true });
    const lift = await Scripted.add(world, example('lift'), { body: 'static' });
    const after = async (seconds, position) => {
      await step(world, seconds * 60);
      assertNear(await lift.position(), position, 0.06);
    };
    await after(2, [20, 5, 0]);
    await after(5, [20, 8, 0]);
    await after(3, [20, 7, 0]);
    await lift.patch({ script: example('lift') });
    await after(3, [20, 5, 0]);
    await lift.patch({ position: [0, 10, 9] });
    await after(6, [0, 13, 9]);
  });

  test('the lift carries someone who uses it', async () => {
    const world = await server.world();
    const lift = await Scripted.add(world, example('lift'), {
      shape: { box: [2, 0.2, 2] },
      position: [0, 0.1, 0],
    });
    const avatar = await world.join({ position: [0, 0.21, 0] });
    await use(avatar, lift);
    await avatar.waitFor(() => avatar.position[1] > 3.19, 'the top');
    assertNear(avatar.position, [0, 3.2, 0], 0.03);
  });
});
