import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { assertNear } from '../support/asserts.mjs';
import { assertProblem } from '../support/rest.mjs';
import { fileServer, testServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';

const server = await fileServer();

async function assertRemoved(avatar, why) {
  assert.equal((await avatar.waitFor(() => avatar.closed)).code, 4403);
  assert.match(avatar.received('error').at(-1).detail, why);
}

async function invited(world, terms) {
  const invite = await world.post('/invites', { role: 'visitor', ...terms });
  return { invite, guest: world.withToken(invite.token) };
}

describe('people', { concurrency: true }, () => {
  test('the roster has everyone, however far, and shows invites to owners only', async () => {
    const world = await server.world();
    const { invite, guest } = await invited(world, { role: 'editor' });
    const [near, far] = [
      await world.join({ name: 'Ada' }),
      await guest.join({ name: '<i>', position: [900, 0, 0] }),
    ];
    const people = await world.list('/people?limit=1');
    assert.deepEqual(
      people.map((person) => [person.id, person.name, person.role, person.invite]),
      [
        [near.id, 'Ada', 'owner', undefined],
        [far.id, '<i>', 'editor', invite.id],
      ],
    );
    assertNear(people[1].position, [900, 0, 0], 0.01);
    assert.deepEqual(
      (await guest.list('/people')).map((person) => person.invite),
      [undefined, undefined],
    );
    await far.close();
    await until(async () => (await world.list('/people')).length === 1, 'the roster to shorten');
  });

  test('a kick closes one socket, and its invite still works', async () => {
    const world = await server.world();
    const { guest } = await invited(world);
    const [kicked, classmate] = [await guest.join(), await guest.join()];
    await world.delete(`/people/${kicked.id}`);
    await assertRemoved(kicked, /removed/);
    await classmate.catchUp();
    assertProblem(await world.request('DELETE', `/people/${kicked.id}`), 404);
    await guest.join();
  });

  test('a kick with `revoke` closes every socket of that invite, and no other', async () => {
    const world = await server.world();
    const [{ guest }, other] = [await invited(world), await invited(world)];
    const [kicked, classmate, bystander] = [await guest.join(), await guest.join(), await other.guest.join()];
    await world.delete(`/people/${kicked.id}?revoke=true`);
    for (const avatar of [kicked, classmate]) await assertRemoved(avatar, /revoked/);
    await bystander.catchUp();
    assertProblem(await guest.request('GET', ''), 401);
    assert.deepEqual(
      (await world.list('/invites')).map(({ id }) => id),
      [other.invite.id],
    );
  });

  test('an owner cannot kick the admin, but may kick or revoke themselves over their own socket', async () => {
    const world = await server.world();
    const { guest } = await invited(world, { role: 'owner' });
    const admin = await world.join();
    assertProblem(await guest.request('DELETE', `/people/${admin.id}`), 403, /admin/);
    assertProblem(await world.request('DELETE', `/people/${admin.id}?revoke=true`), 422, /revoke/);
    await admin.close();
    for (const [query, why] of [
      ['', /removed/],
      ['?revoke=true', /revoked/],
    ]) {
      const owner = await guest.join();
      owner.send({
        type: 'request',
        id: 1,
        method: 'DELETE',
        path: `${world.base}/people/${owner.id}${query}`,
      });
      await assertRemoved(owner, why);
    }
  });

  for (const paused of [false, true]) {
    test(`an invite expires on its open socket, in a ${paused ? 'paused' : 'running'} world`, async () => {
      const world = await server.world({ paused });
      const { invite, guest } = await invited(world, { expires_in: 4 });
      await assertRemoved(await guest.join(), /expired/);
      assert.ok(Date.now() >= Date.parse(invite.expires));
      assertProblem(await guest.request('GET', ''), 401, /expired/);
      await assert.rejects(guest.join(), /4401/);
    });
  }

  test('an expiry must be one time, and still to come', async () => {
    const world = await server.world();
    const wrong = [
      { expires: '2001-01-01T00:00:00Z' },
      { expires: 'tomorrow' },
      { expires_in: 0 },
      { expires: '2999-01-01T00:00:00Z', expires_in: 5 },
    ];
    for (const terms of wrong)
      assertProblem(await world.request('POST', '/invites', { role: 'visitor', ...terms }), 422, /expires/);
    assert.deepEqual(await world.list('/invites'), []);
  });

  test('labels and expiry survive a restart', async (t) => {
    const own = await testServer(t);
    const world = await own.world();
    const lasting = await invited(world, { label: 'Year 9 👣', expires: '2999-01-01T02:00:00+02:00' });
    const brief = await invited(world, { expires_in: 0.01 });
    await own.kill();
    await own.start();
    const { label, expires } = await world.get(`/invites/${lasting.invite.id}`);
    assert.deepEqual([label, Date.parse(expires)], ['Year 9 👣', Date.UTC(2999, 0)]);
    await lasting.guest.get();
    assertProblem(await brief.guest.request('GET', ''), 401);
  });
});
