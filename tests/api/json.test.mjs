// What cJSON would let through, or get wrong, by itself.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertProblem } from '../support/rest.mjs';
import { fileServer } from '../support/server.mjs';

const server = await fileServer();
const world = await server.world();
const withField = (text) => `{"shape":{"sphere":1},${text}}`;

const refusals = {
  'a number that overflows': [withField('"position":[1e999,0,0]'), 422, /number/],
  'invalid UTF-8': [Buffer.from(withField('"name":"\xff"'), 'latin1'), 400, /UTF-8/],
  'an escaped NUL': [withField('"name":"a\\u0000b"'), 400, /NUL|u0000/],
  'half a surrogate pair': [withField('"name":"\\ud800"'), 400, /JSON/],
  'trailing bytes': [`${withField('"name":"a"')} x`, 400, /JSON/],
  'a cut-off document': ['{"shape":{', 400, /JSON/],
  'a key in the wrong case': [withField('"Name":"a"'), 422, /Name/],
  'nesting past the limit': [`${'['.repeat(65)}${']'.repeat(65)}`, 422, /64/],
  'nesting deep enough to fill a stack': ['['.repeat(1_000_000), 422, /64/],
};

for (const [what, [body, status, detail]] of Object.entries(refusals)) {
  test(`${what} is refused`, async () => {
    assertProblem(await world.request('POST', '/objects', body), status, detail);
  });
}

test('a byte-order mark is skipped', async () => {
  assert.equal((await world.post('/objects', `\ufeff${withField('"name":"marked"')}`)).name, 'marked');
});

test('numbers and text come back exactly, also after a restart', async () => {
  const fields = {
    name: `'); DROP TABLE objects; -- <b>"é" \\ 𝄞 %s%n`,
    position: [0.1 + 0.2, -15999.000000000002, 1e-7],
  };
  const { id } = await world.post('/objects', { shape: { sphere: 1 }, ...fields });
  await server.stop();
  await server.start();
  const { name, position } = await world.get(`/objects/${id}`);
  assert.deepEqual({ name, position }, fields);
});
