// deploy/haproxy.cfg, with TLS, in front of two nodes.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import https from 'node:https';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import { test } from 'node:test';
import { Avatar } from '../support/avatar.mjs';
import { arch, glb } from '../support/models.mjs';
import { freePorts, ownersOf, startDaemon, startNats, startNode } from '../support/nats.mjs';
import { repository, scratchFolder } from '../support/paths.mjs';
import { ADMIN_TOKEN } from '../support/server.mjs';
import { until } from '../support/wait.mjs';

test('the page, the API and sockets work through HAProxy, and outlive a node', async (t) => {
  const pem = path.join(scratchFolder(), 'footfall.pem');
  const terms =
    '-x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  fs.writeFileSync(
    pem,
    execFileSync('openssl', ['req', ...terms.split(' '), '-keyout', '-'], { stdio: 'pipe' }),
  );
  const ca = fs.readFileSync(pem);
  const nats = await startNats(1);
  const nodes = await Promise.all([startNode(nats), startNode(nats)]);
  const [port] = await freePorts(1);
  const proxy = startDaemon(
    'haproxy',
    ['-db', '-n', '200', '-f', path.join(repository, 'deploy/haproxy.cfg')],
    {
      FOOTFALL_BIND: `127.0.0.1:${port}`,
      FOOTFALL_CERTIFICATE: pem,
      ...(process.getuid() !== 0 && { FOOTFALL_NOT_ROOT: 'yes' }),
      FOOTFALL_NODE_1: `127.0.0.1:${nodes[0].port}`,
      FOOTFALL_NODE_2: `127.0.0.1:${nodes[1].port}`,
    },
  );
  t.after(() =>
    Promise.all(nodes.map((node) => node.stop())).finally(() => Promise.all([proxy.kill(), nats[0].kill()])),
  );

  const call = (method, target, body) =>
    new Promise((resolve, reject) => {
      const headers = { authorization: `Bearer ${ADMIN_TOKEN}` };
      const answered = async (answer) =>
        resolve({ status: answer.statusCode, text: String(await buffer(answer)) });
      https
        .request(`https://127.0.0.1:${port}${target}`, { method, ca, headers }, answered)
        .on('error', reject)
        .end(body);
    });
  await until(() => call('GET', '/healthz').catch(() => false), 'HAProxy to listen').catch(() =>
    assert.fail(proxy.log),
  );
  assert.match((await call('GET', '/')).text, /<title>/);
  assert.equal((await call('GET', '/metrics')).status, 404);

  const W = '/api/v1/worlds/secure';
  assert.equal((await call('POST', '/api/v1/worlds', '{"name":"secure"}')).status, 201);
  assert.equal((await call('POST', `${W}/assets?name=arch.glb`, glb(arch()))).status, 201);
  const { url, token } = JSON.parse((await call('POST', `${W}/invites`, '{"role":"visitor"}')).text);
  assert.ok(url.startsWith(`https://127.0.0.1:${port}/#`), url);
  const join = async (resume) =>
    (await Avatar.connect(`wss://127.0.0.1:${port}${W}/stream`, { ca })).join({ token, name: 'Far', resume });
  const avatar = await join();
  await avatar.move([1, 0], 15);

  await (await ownersOf(nodes, { name: 'secure' }))[0].stop();
  await avatar.waitFor(() => avatar.closed);
  const back = await until(() => join(avatar.welcome.resume).catch(() => false));
  assert.deepEqual([back.id, back.position[0].toFixed(2)], [avatar.id, '0.50']);
  await back.close();
});
