// Merging, undo and the confinement of shaders, with a real server and no browser.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import path from 'node:path';
import { it } from 'node:test';
import { assertNear } from '../support/asserts.mjs';
import { repository } from '../support/paths.mjs';
import { fileServer } from '../support/server.mjs';

const client = path.join(repository, 'web-client');
const contents = `
  export * from './src/editing/editor';
  export * from './src/editing/presets';
  export * from './src/objects/glsl';`;
const { buildSync } = createRequire(`${client}/`)('esbuild');
const { outputFiles } = buildSync({
  stdin: { contents, resolveDir: client },
  bundle: true,
  format: 'esm',
  write: false,
});
const { Editor, confine, door, lift } = await import(
  `data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString('base64')}`
);
const server = await fileServer();
const BOX = { name: 'Box', shape: { box: [1, 2, 0.1] }, position: [0, 1, 0] };

/** An editor that hears nothing from the stream, so that every stale edit meets its 412. */
async function start(definition = BOX) {
  const world = await server.world({ paused: true });
  const call = async (method, route, body, version) => {
    const answer = await world.request(method, route, body, version ? { 'if-match': `"${version}"` } : {});
    if (answer.status >= 400) throw Object.assign(new Error(answer.body.detail), { status: answer.status });
    return answer.body;
  };
  const editor = new Editor({
    known: () => undefined,
    read: (id) => call('GET', `/objects/${id}`),
    create: (object) => call('POST', '/objects', object),
    update: (id, change, version) => call('PATCH', `/objects/${id}`, change, version),
    remove: (id, version) => call('DELETE', `/objects/${id}`, undefined, version),
  });
  const questions = { asked: [], answer: false };
  editor.conflict.subscribe((conflict) => {
    if (!conflict) return;
    questions.asked.push(`${conflict.kind} ${conflict.paths}`.trim());
    queueMicrotask(() => conflict.answer(questions.answer));
  });
  await editor.create(definition, 'add');
  const now = async () => (await world.list('/objects'))[0];
  const theirs = async (change) => world.patch(`/objects/${(await now()).id}`, change);
  return { world, editor, questions, now, theirs };
}

const stated = (object) => object && { ...object, id: 0, version: 0, asleep: 0 };

it('every kind of edit is undone and redone, across a deletion', async () => {
  const { editor, questions, now } = await start();
  const states = [undefined, stated(await now())];
  const changes = [
    () => ({ name: 'Door', position: [1, 1, 2] }),
    () => ({ rotation: [0, 1, 0, 0], scale: [-1, 2, 1], collider: 'box' }),
    () => ({ appearance: { color: '#ff0000', opacity: 0.5 } }),
    () => ({ appearance: { color: null, roughness: 0, shader: 'vec4 shade(vec4 c) { return c; }' } }),
    door,
    () => ({ friction: 0.1, mass: null, joint: { limits: null, target: 1 } }),
    lift,
    () => ({ body: 'kinematic', script: 'let quiet;' }),
    () => ({ script: null }),
  ];
  for (const change of changes) {
    const seen = await now();
    assert.ok(await editor.update(seen, change(seen), 'edit'), editor.notice.value?.text);
    states.push(stated(await now()));
  }
  await editor.remove(await now());
  states.push(undefined);
  for (const state of states.slice(0, -1).reverse()) {
    assert.ok(await editor.undo(), editor.notice.value?.text);
    assert.deepEqual(stated(await now()), state);
  }
  for (const state of states.slice(1)) {
    assert.ok(await editor.redo(), editor.notice.value?.text);
    assert.deepEqual(stated(await now()), state);
  }
  assert.deepEqual(questions.asked, []);
});

it('an undo keeps what someone else has changed since, unless told otherwise', async () => {
  const { editor, questions, now, theirs } = await start();
  await editor.update(await now(), { name: 'Mine' }, 'name');
  await editor.update(await now(), { position: [3, 1, 0] }, 'move');
  await theirs({ name: 'Theirs', position: [3, 1, 7] });
  await editor.remove(await now());
  for (let step = 0; step < 4; step++) await editor.undo();
  const { name, position } = await now();
  assert.deepEqual([name, position], ['Theirs', [0, 1, 7]]);
  assert.deepEqual(questions.asked, ['changed name', 'edited name,position.2']);
});

it('an edit to an object that has been deleted can bring it back', async () => {
  const { world, editor, questions, now } = await start();
  const seen = await now();
  await world.delete(`/objects/${seen.id}`);
  assert.equal(await editor.update(seen, { name: 'Saved' }, 'name'), false);
  assert.equal(await now(), undefined);
  questions.answer = true;
  await editor.update(seen, { name: 'Saved' }, 'name');
  assert.deepEqual(stated(await now()), { ...stated(seen), name: 'Saved' });
});

it('a fall is nobody’s edit, and undoing what set it off puts the object back', async () => {
  const { world, editor, questions, now } = await start({ shape: { sphere: 0.5 }, position: [0, 9, 0] });
  await editor.update(await now(), { body: 'dynamic' }, 'body');
  await world.post('/step', { ticks: 20 });
  await editor.update(await now(), { appearance: { color: '#00ff00' } }, 'colour');
  await world.post('/step', { ticks: 20 });
  const fallen = (await now()).position;
  await editor.undo();
  assertNear((await now()).position, fallen);
  await editor.undo();
  const { body, position } = await now();
  assert.deepEqual([body, position, questions.asked], ['static', [0, 9, 0], []]);
});

it('a fragment keeps its lines, has every loop bounded, and is refused where it could not be', () => {
  const shade = (body) => `vec4 shade(vec4 c) {\n${body}\nreturn c; }`;
  const loops = confine(
    shade('for (;;) {}\n/* for\n*/ do {} while (f(1) || true);\nfor (int i = g(0); i < 2; i++) {}'),
  );
  assert.equal(loops.match(/ff_more\(\) && \(/g).length, 3);
  assert.match(loops.split('\n')[3], /while \(ff_more\(\) && \(f\(1\) \|\| true\)\)/);
  const doubling = Array.from({ length: 30 }, (_, i) => `float f${i + 1}() { return f${i}() + f${i}(); }`);
  for (const [source, line, message] of [
    [shade('#define LOOP for'), 2, /# are not supported/],
    [shade('fo\\\nr (;;) {}'), 2, /backslash/],
    [shade('\nff_rounds = 0;'), 3, /reserved/],
    ['void main() {}', 1, /in place of main/],
    ['float x;', undefined, /Define the function/],
    [`float f0() { return 1.0; }${doubling.join('')}${shade('c.r = f30();')}`, undefined, /too often/],
  ]) {
    assert.equal(confine(source).line, line, source);
    assert.match(confine(source).message, message);
  }
});
