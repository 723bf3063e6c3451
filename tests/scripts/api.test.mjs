import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertBetween, assertNear } from '../support/asserts.mjs';
import { fileServer } from '../support/server.mjs';
import { Scripted, step } from './support.mjs';

const server = await fileServer();
const world = await server.world({ paused: true });
const add = (script, fields) => Scripted.add(world, script, fields);

test('handlers may be functions or arrows, and poses assigned or changed in place', async () => {
  const objects = [
    await add('function onTick(dt) { const [x, y, z] = self.position; self.position = [x, y + dt, z]; }'),
    await add('const onTick = (dt) => { self.position[1] += dt; };'),
    await add(
      '"use strict"; const held = self.position; let onTick = async (dt) => { await 0; held[1] += dt; }',
    ),
    await add(
      'const home = self.position; let t = 0; onTick = dt => self.position = home.with(1, home[1] + (t += dt))',
    ),
  ];
  await step(world, 30);
  for (const object of objects) assertNear(await object.position(), [20, 5.5, 0], 1e-9);
});

test('rotations are normalised, and the helper turns about the axes of the world', async () => {
  const scaled = await add('self.rotation = [0, 1e200, 0, 1e200]');
  const turned = await add(`
    self.rotation = Rotation.turn(Rotation.around([0, 2, 0], Math.PI / 2), [1, 0, 0], Math.PI / 2);
    console.log(Rotation.apply(self.rotation, [1, 0, 0]))`);
  await step(world);
  assertNear((await scaled.get()).rotation, [0, Math.SQRT1_2, 0, Math.SQRT1_2]);
  assertNear((await turned.get()).rotation, [0.5, 0.5, 0.5, 0.5]);
  assertNear(JSON.parse((await turned.lines(1))[0]), [0, 1, 0]);
});

test('a script goes on from where an edit puts its object, and hears only of real moves', async () => {
  const object = await add(`
    function onTick() { self.position[0] += 1; }
    function onPlace() { console.log(self.position); }`);
  await step(world, 2);
  await object.patch({ position: [50, 6, 7] });
  await step(world, 3);
  await object.patch({ name: 'Renamed' });
  await step(world);
  assertNear(await object.position(), [54, 6, 7]);
  assert.deepEqual(await object.lines(1), ['[50, 6, 7]']);
});

test('a script on a dynamic body sees it fall, and can put it back', async () => {
  const source = `function onTick() {
    if (self.position[1] < 4.5 && !self.state.caught) { self.state.caught = true; self.position = [30, 50, 0]; }
  }`;
  const object = await add(source, { body: 'dynamic', position: [-20, 5, 0] });
  await step(world, 25);
  const [x, y] = await object.position();
  assertNear(x, 30);
  assertBetween(y, 49, 49.99);
});

test('the console shows any value, and self knows its object', async () => {
  const object = await add(
    `const loop = { list: [1, 'two', 3n] }; loop.loop = loop;
     console.log(self.id, self.name);
     console.warn(loop, new Map([[1, null]]), undefined);
     console.error(new RangeError('far'), '<b>\\0é😀');`,
    { name: 'Küche "1"' },
  );
  assert.deepEqual(await object.lines(3), [
    `${object.id} Küche "1"`,
    '{list: [1, "two", 3n], loop: [circular]} Map {1 => null} undefined',
    'RangeError: far <b>\ufffdé😀',
  ]);
  const levels = (await object.report()).console.map((line) => line.level);
  assert.deepEqual(levels, ['log', 'warn', 'error']);
});

test('a flood of the console is cut short, and the script goes on', async () => {
  const object = await add(`for (let i = 0; i < 2000; i++) console.log('\\ud800'.repeat(i ? 1 : 1e5));
    self.position[0] = 1;`);
  await step(world);
  assert.match((await object.lines(100)).at(-1), /Too many lines/);
  assertNear(await object.position(), [1, 5, 0]);
});

test('timers and promises run in world time', async () => {
  const object = await add(`
    let ticks = 1;
    const onTick = () => { ticks++; };
    const note = (what) => console.log(what, ticks);
    setTimeout(note, 1000, 'second');
    clearTimeout(setTimeout(note, 10, 'cleared'));
    const repeating = setInterval(() => { note('interval'); if (ticks >= 30) clearInterval(repeating); }, 250);
    setTimeout(() => { note('at once'); setTimeout(note, 0, 'next'); });
    new Promise((resolve) => setTimeout(resolve, 100)).then(() => console.log('promise'));`);
  const withoutTick = await add('setInterval(() => self.position[0]++, 500)');
  await step(world, 90);
  const expected = ['at once 1', 'next 2', 'promise', 'interval 15', 'interval 30', 'second 60'];
  assert.deepEqual(await object.lines(6), expected);
  assertNear(await withoutTick.position(), [23, 5, 0]);
});

test('state outlasts an edit made at once, and variables do not', async () => {
  const source =
    'let ticks = 0; self.state.all ??= 0; function onTick() { self.state.all++; self.state.own = ++ticks }';
  const object = await add(source);
  await step(world, 5);
  await object.patch({ script: `${source} // edited` });
  await step(world, 2);
  assert.deepEqual(await object.stored((state) => state.own === 2), { all: 7, own: 2 });
});

test('a script that is removed stops, and one that is mended runs again', async () => {
  const object = await add('nonsense(');
  assert.match(await object.error(), /^SyntaxError/);
  await object.patch({ script: 'function onTick() { self.position[0]++; }' });
  await step(world, 2);
  assert.equal((await object.get()).script_error ?? null, null);
  await object.patch({ script: null });
  await step(world, 2);
  assertNear(await object.position(), [22, 5, 0]);
});

test('a script sees nothing of the host or of another script', async () => {
  await add('globalThis.secret = 1; Array.prototype.secret = 1; Math.sin = null; Rotation.turn = null;');
  const object = await add(`
    const outer = self.constructor.constructor('return globalThis')();
    console.log(['process', 'require', 'fetch', 'std', 'os', 'WebAssembly', 'secret'].filter((name) => name in outer));
    console.log([].secret, Math.sin(0), typeof Rotation.turn);
    import('node:fs').then(() => console.log('imported'), () => console.log('refused'));`);
  assert.deepEqual(await object.lines(3), ['[]', 'undefined 0 function', 'refused']);
});

test('scripts started together draw different random numbers', async () => {
  const objects = await Promise.all(Array.from({ length: 20 }, () => add('console.log(Math.random())')));
  const draws = await Promise.all(objects.map(async (object) => (await object.lines(1))[0]));
  assert.equal(new Set(draws).size, 20);
});
