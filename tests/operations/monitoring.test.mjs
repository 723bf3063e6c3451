import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Avatar } from '../support/avatar.mjs';
import { readMetrics } from '../support/metrics.mjs';
import { arch } from '../support/models.mjs';
import { testServer } from '../support/server.mjs';
import { until } from '../support/wait.mjs';

test('the metrics count what happened, and name no world', async (t) => {
  const server = await testServer(t);
  const world = await server.world({
    name: 'confidential',
    spawn: [0, 0, 1],
    refinement: { trigger: 'off' },
  });
  await world.place(arch());
  await world.request('GET', '/objects/o9');
  const avatar = await world.join();
  await avatar.move([0, -1], 30);
  const metrics = await readMetrics(server);
  assert.doesNotMatch(Object.keys(metrics).join(), /confidential/);
  assert.deepEqual(
    [
      'worlds_open',
      'avatars',
      'requests_total{status="201"}',
      'requests_total{status="404"}',
      'request_seconds_count',
      'messages_total',
    ].map((name) => metrics[`footfall_${name}`]),
    [1, 1, 3, 1, 4, 2],
  );
  assert.ok(metrics.footfall_tick_seconds_count >= 15 && metrics.footfall_ghost_contacts_total > 0);
  assert.equal(metrics['footfall_tick_seconds_bucket{le="+Inf"}'], metrics.footfall_tick_seconds_count);

  await avatar.close();
  const logged = (await world.list('/contacts')).length;
  await world.delete();
  const after = await until(async () => {
    const now = await readMetrics(server);
    return now.footfall_worlds_open === 0 && now;
  });
  assert.deepEqual([after.footfall_avatars, after.footfall_contacts_total], [0, logged]);
});

test('the log is JSON lines, with no token wherever a client puts one', async (t) => {
  const server = await testServer(t, { flags: ['--log-requests'] });
  const world = await server.world({ name: 'logged' });
  const { token } = await world.post('/invites', { role: 'visitor' });
  for (const path of [`/objects/${token}`, `/objects?token=${token}`, `/${token}`])
    await world.request('GET', path);
  await server.api.request('GET', `/worlds/${token}`);
  await world.request('POST', '/objects', { [token]: token });
  const avatar = await (await Avatar.connect(`${world.streamUrl}?token=${token}`)).join({
    token,
    name: token,
  });
  await avatar.request('GET', `${world.base}/stats`);
  await server.stop();

  for (const secret of [token, server.token, avatar.welcome.resume])
    assert.ok(!(server.stderr + server.stdout).includes(secret));
  const lines = server.stderr
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  assert.ok(lines.every(({ time, level, message }) => Date.parse(time) && level && message));
  const { method, status, role, world: name } = lines.find(({ route }) => route === '/worlds/{name}/stats');
  assert.deepEqual([method, status, role, name], ['GET', 200, 'visitor', 'logged']);
});
