import assert from 'node:assert/strict';
import { test } from 'node:test';
import { sdk } from './sdk.mjs';

const CASES = [
  ['http://127.0.0.1:8080', 'http://127.0.0.1:8080/'],
  ['http://host.test/#world=demo&token=a%2Bb', 'http://host.test/', 'demo', 'a+b'],
  ['https://host.test/world', 'https://host.test/world/'],
  ['https://host.test/world/index.html?x=1#token=t', 'https://host.test/world/', undefined, 't'],
  ['http://host.test/a/b/api/v1/', 'http://host.test/a/b/'],
  ['http://host.test/world/api/v1/worlds/plaza', 'http://host.test/world/', 'plaza'],
  [' wss://[::1]:9/api/v1/worlds/stream/stream\n', 'https://[::1]:9/', 'stream'],
];

for (const [link, base, world, token] of CASES) {
  test(`reads the address ${link.trim()}`, () => {
    const address = sdk.parseAddress(link);
    assert.deepEqual({ ...address, base: address.base.href }, { base, world, token });
  });
}

test('an invite link reads back as it was made', () => {
  const link = sdk.inviteLink(new URL('http://host.test/world/'), 'plaza', 'a&b=c d');
  const { base, world, token } = sdk.parseAddress(link);
  assert.deepEqual([base.href, world, token], ['http://host.test/world/', 'plaza', 'a&b=c d']);
});

test('says what an address lacks', () => {
  assert.throws(() => new sdk.Footfall('localhost:8080', 't'), /must begin with http/);
  assert.throws(() => new sdk.Footfall('http://host.test/'), /No token/);
  assert.throws(() => new sdk.Footfall('http://host.test/', 't').world(), /No world/);
});
