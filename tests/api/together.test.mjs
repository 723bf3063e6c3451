// Editing and presenting with others in the world.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { assertProblem } from '../support/rest.mjs';
import { fileServer } from '../support/server.mjs';

const server = await fileServer();
const cube = (position, fields) => ({ shape: { box: [1, 1, 1] }, position, ...fields });

async function studio() {
  const world = await server.world();
  const [first, second] = await world.post('/objects', [cube([5, 0.5, 0]), cube([8, 0.5, 0])]);
  return {
    world,
    first,
    second,
    ada: await world.join({ name: 'Ada' }),
    ben: await world.join({ name: 'Ben' }),
  };
}

describe('building and presenting together', { concurrency: true }, () => {
  test('a drag is shown to the others, holds the object, and stores nothing', async () => {
    const { world, first, ada, ben } = await studio();
    const pose = { position: [6, 1, 0], rotation: [0, 1, 0, 0], scale: [2, 2, 2] };
    ada.send({ type: 'drag', object: first.id, ...pose });
    assert.deepEqual(await ben.next('drag'), {
      type: 'drag',
      who: ada.id,
      name: 'Ada',
      object: first.id,
      ...pose,
    });
    assert.deepEqual(await world.get(`/objects/${first.id}`), first);
    const [{ status, detail }] = await ben.refusalsOf({ type: 'drag', object: first.id });
    assert.match(`${status} ${detail}`, /^409 Ada/);
    await ben.refusalsOf({ type: 'drop', object: first.id });
    assert.equal((await ben.refusalsOf({ type: 'drag', object: first.id })).length, 1);

    ada.send({ type: 'drop', object: first.id });
    assert.equal((await ben.next('drop')).object, first.id);
    assert.deepEqual(await ben.refusalsOf({ type: 'drag', object: first.id }), []);
    await ada.catchUp();
    assert.deepEqual(
      ada.received('drag').map(({ name, position }) => [name, position]),
      [['Ben', first.position]],
    );
  });

  test('a hold ends when its holder takes another, or leaves', async () => {
    const { first, second, ada, ben } = await studio();
    for (const { id } of [first, second]) ada.send({ type: 'drag', object: id });
    await ada.close();
    await ben.waitFor(() => ben.received('drop').length === 2);
    assert.deepEqual(
      ben.messages.filter(({ who }) => who === ada.id).map(({ type, object }) => [type, object]),
      [first, second].flatMap(({ id }) => [
        ['drag', id],
        ['drop', id],
      ]),
    );
  });

  test('a hold ends after 10 s of silence', async () => {
    const { first, ada, ben } = await studio();
    const start = Date.now();
    ada.send({ type: 'drag', object: first.id });
    await ben.next('drop');
    assert.ok(Date.now() - start > 9900);
    assert.deepEqual(await ben.refusalsOf({ type: 'drag', object: first.id }), []);
  });

  test('a wrong drag is refused, and takes no hold', async () => {
    const { first, ada, ben } = await studio();
    const wrong = [
      [404, { object: 'o99' }],
      [422, { object: undefined }],
      [422, { position: [0, 1e9, 0] }],
      [422, { rotation: [0, 0, 0, 0] }],
    ];
    for (const [status, fields] of wrong)
      assert.equal((await ada.refusalsOf({ type: 'drag', object: first.id, ...fields }))[0].status, status);
    assert.deepEqual(await ben.refusalsOf({ type: 'drag', object: first.id }), []);
  });

  test("only the presenter's view is passed on, until another takes over or they leave", async () => {
    const { world, ada, ben } = await studio();
    const view = (avatar, x) =>
      avatar.refusalsOf({ type: 'view', position: [x, 1.5, 0], yaw: 1, pitch: -0.5 });
    await ada.refusalsOf({ type: 'present', on: true });
    const pupil = await (await world.as('visitor')).join();
    await view(ada, 1);
    await view(ben, 2);
    await ben.refusalsOf({ type: 'present', on: true });
    await ada.refusalsOf({ type: 'present', on: false });
    await view(ada, 3);
    await view(ben, 4);
    await ben.close();
    await pupil.waitFor(() => pupil.received('presenter').length === 3);
    assert.deepEqual(
      pupil.received('presenter').map(({ who, name }) => [who, name]),
      [
        [ada.id, 'Ada'],
        [ben.id, 'Ben'],
        [null, null],
      ],
    );
    assert.deepEqual(
      pupil.received('view').map(({ who, position, yaw, pitch }) => [who, position[0], yaw, pitch]),
      [
        [ada.id, 1, 1, -0.5],
        [ben.id, 4, 1, -0.5],
      ],
    );
  });

  test('a flood of pointing is thinned, and the pointer still goes out when its holder leaves', async () => {
    const { ada, ben } = await studio();
    const start = Date.now();
    for (let x = 0; x < 400; x++) ada.send({ type: 'point', position: [x, 0, 0] });
    await ada.close();
    await ben.waitFor(() => ben.received('point').at(-1)?.position === null);
    assert.deepEqual(ben.received('point')[0], {
      type: 'point',
      who: ada.id,
      name: 'Ada',
      position: [0, 0, 0],
    });
    assertBetween(ben.received('point').length, 2, 62 + 0.06 * (Date.now() - start));
    assert.deepEqual(ada.received('point'), []);
  });

  test('appearance merges, clears, reaches the others, and is checked', async () => {
    const { world, first, ben } = await studio();
    const route = `/objects/${first.id}`;
    const painted = async (appearance) => (await world.patch(route, { appearance })).appearance;
    const shader = 'color = vec4(1.0); // "</script>"\n';
    await painted({ color: '#c8553d', opacity: 0 });
    assert.deepEqual(await painted({ shader, roughness: 0.25 }), {
      color: '#c8553d',
      opacity: 0,
      roughness: 0.25,
      shader,
    });
    await ben.waitFor(() => ben.entities.get(first.id).appearance?.shader === shader);
    const wrong = [
      { color: 'red' },
      { color: '#12345g' },
      { opacity: 1.5 },
      { shader: 'x'.repeat(16385) },
      { gloss: 1 },
    ];
    for (const appearance of wrong)
      assertProblem(
        await world.request('PATCH', route, { appearance }),
        422,
        new RegExp(Object.keys(appearance)[0]),
      );
    await world.patch(route, { name: 'Renamed' });
    assert.deepEqual(await painted({ shader: null, opacity: null }), { color: '#c8553d', roughness: 0.25 });
    assert.equal(await painted(null), undefined);
  });

  test('the time of day reaches everyone, and is checked', async () => {
    const { world, ben } = await studio();
    assert.equal(ben.welcome.world.time_of_day, 14);
    assertProblem(await world.request('PATCH', '', { time_of_day: 25 }), 422, /time_of_day/);
    await world.patch('', { time_of_day: 6.5 });
    await ben.waitFor(() => ben.received('world').at(-1)?.world.time_of_day === 6.5);
  });

  const INTRUDERS = {
    'a wall that grazes it': { shape: { box: [0.2, 3, 4] }, position: [0.2, 1.5, 0] },
    'a block that swallows it': { shape: { box: [3, 3, 3] }, position: [0.1, 1.5, 0] },
    'a hall-sized block': { shape: { box: [30, 12, 30] }, position: [0, 6, 0] },
    'a kinematic ball': { shape: { sphere: 0.8 }, position: [0, 1, 0], body: 'kinematic' },
  };
  for (const [what, change] of Object.entries(INTRUDERS)) {
    test(`${what}, moved on to an avatar, pushes it free`, async () => {
      const world = await server.world();
      const object = await world.post('/objects', cube([40, 0.5, 0]));
      const avatar = await world.join();
      await avatar.move([0, 0], 6);
      await world.patch(`/objects/${object.id}`, change);
      await avatar.waitFor(
        () => Math.hypot(...avatar.position) > 0.1 && avatar.state.you.grounded,
        'the push',
      );
      const [x, y, z] = avatar.position;
      assert.ok(y > -0.001);
      assertNear((await world.sweep([x, y + 0.01, z], [x, y + 0.02, z])).distance, 0.01);
      const away = Math.sign(x) || 1;
      assertNear((await avatar.move([away, 0], 15))[0], x + away / 2, 0.05);
    });
  }
});
