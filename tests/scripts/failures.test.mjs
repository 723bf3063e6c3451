import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertNear } from '../support/asserts.mjs';
import { fileServer } from '../support/server.mjs';
import { Scripted, step } from './support.mjs';

const server = await fileServer();
const world = await server.world({ paused: true });
// It counts in a variable, which a restart would lose.
const bystander = await Scripted.add(
  world,
  'let ticks = 0; function onTick() { self.position[0] = ++ticks; }',
);
let ticks = 0;

async function stepBoth(count) {
  await step(world, count);
  ticks += count;
  assertNear(await bystander.position(), [ticks, 5, 0]);
}

const TOO_LONG = /^The script ran too long: .* \(near line [23]\)$/;
const NO_MEMORY = /^The script ran out of memory: it may use 16 MiB \(near line [23]\)$/;
const TOO_DEEP = /^Stack overflow: .* \(near line 3\)$/;

// Each is line 3, inside onTick.
const FAULTS = {
  'a throw': ['null.name', /^TypeError: .*'name'.* \(line 3\)$/],
  'a syntax error': ['let = = 1', /^SyntaxError: .* \(line 3\)$/],
  'a thrown value': ['throw { code: 5 }', /^Uncaught \{code: 5\}$/],
  'a thrown value that cannot be read': ['throw { get code() { for (;;); } }', /cannot be shown/],
  'a throw in a timer': ['setTimeout(() => missing())', /^ReferenceError: .*missing.* \(line 3\)$/],
  'a rejected handler': ['return (async () => { await 0; missing(); })()', /^ReferenceError: .* \(line 3\)$/],
  'a loop': ['while (true) {}', TOO_LONG],
  'a loop that catches': ['for (;;) try { for (;;); } catch {} finally { continue; }', TOO_LONG],
  'a loop in a timer': ['setTimeout(() => { for (;;); })', TOO_LONG],
  'a loop in a regular expression': ['/(a+)+$/.test("a".repeat(60) + "b")', TOO_LONG],
  'a loop in a native call': ['[].indexOf.call({ length: 2 ** 53 - 1 }, 1)', TOO_LONG],
  'a loop of awaits': ['(async () => { for (;;) await 0; })()', TOO_LONG],
  'a loop of promises that loop': ['for (;;) new Promise(() => { for (;;); })', TOO_LONG],
  'a hoard of buffers': ['for (const all = []; ; ) all.push(new ArrayBuffer(1e5))', NO_MEMORY],
  'a hoard of text, caught': [
    'try { for (const all = []; ; ) all.push("x".repeat(1e4)); } catch {}',
    /out of memory/,
  ],
  'one huge allocation': ['new ArrayBuffer(2e9)', NO_MEMORY],
  'endless recursion': ['(function again() { again(); })()', TOO_DEEP],
  'deep data': ['JSON.parse("[".repeat(1e5))', TOO_DEEP],
  'a short position': ['self.position = [1, 2]', /self\.position must be .*not \[1, 2\] \(line 3\)$/],
  'text in a position': ['self.position[0] = "1"', /self\.position must be .*not \["1", 5, 0\]/],
  'a position out of the world': ['self.position[0] = 1e30', /coordinate limit/],
  'a rotation of zero': ['self.rotation = [0, 0, 0, 0]', /self\.rotation must be .* \(line 3\)$/],
  'too much state': ['self.state.text = "é".repeat(9000)', /self\.state is too large/],
  'circular state': ['self.state.again = self.state', /self\.state cannot be stored: circular/],
  'state with a NUL': ['self.state.text = "\\0"', /self\.state cannot be stored/],
  'too many timers': ['for (;;) setTimeout(() => {}, 1e6)', /1000 timers at once \(line 3\)$/],
  'too many triggers': ['for (;;) trigger({ sphere: 1 })', /32 triggers at once \(line 3\)$/],
  'a misspelt trigger': ['trigger({ radius: 1 })', /no option "radius".* \(line 3\)$/],
};

for (const [name, [line, reason]] of Object.entries(FAULTS)) {
  test(`${name} stops only its own script, and says why`, async () => {
    const object = await Scripted.add(world, `// ${name}\nfunction onTick() {\n  ${line};\n}`);
    await stepBoth(2);
    assert.match(await object.error(), reason);
    assertNear(await object.position(), [20, 5, 0]);
    await stepBoth(1);
  });
}

test('a loop at the top level is stopped, and what it logged first is kept', async () => {
  const object = await Scripted.add(world, 'console.log("before");\nfor (;;) Math.sin(1);');
  assert.match(await object.error(), /ran too long.*line 2/);
  assert.equal((await object.report()).console[0].text, 'before');
  await stepBoth(1);
});

test('a slow hoard and a steady waste of time are stopped in the end', async () => {
  const hoarder = await Scripted.add(
    world,
    'const all = []; onTick = () => all.push(new ArrayBuffer(2 ** 19))',
  );
  const waster = await Scripted.add(
    world,
    'function onTick() { for (let i = 0; i < 5e5; i++) Math.sin(i); }',
  );
  await stepBoth(100);
  assert.match(await hoarder.error(), /out of memory/);
  assert.match(await waster.error(), /ran too long/);
});

test('a script within its limits is left alone', async () => {
  const object = await Scripted.add(
    world,
    `const kept = new Float64Array(2 ** 20);
     const depth = (n) => (n ? depth(n - 1) + 1 : 0);
     try { depth(1e6); } catch { console.log(depth(800)); }
     function onTick() {
       const garbage = { buffer: new ArrayBuffer(2 ** 20), cycles: Array.from({ length: 200 }, () => ({})) };
       for (const cycle of garbage.cycles) cycle.again = cycle;
       self.position[0] = ++kept[0];
     }`,
  );
  await stepBoth(100);
  assert.deepEqual(await object.lines(1), ['800']);
  assertNear(await object.position(), [100, 5, 0]);
});
