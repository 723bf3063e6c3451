// A sound call of every route, and a world in which they all succeed.
import { walkClip } from '../../crowds/clips.mjs';
import { region } from '../../crowds/support.mjs';
import { patientZip } from '../../import/support/patient.mjs';
import { ITEMS } from '../../support/items.mjs';
import { arch, glb } from '../../support/models.mjs';

export const W = '/worlds/{name}';
export const TRAINEE_KEY = 'the-key-of-a-trainee';
export const CLIP = Buffer.from(walkClip({ rate: 12 }));
export const CROWD = { count: 2, from: region(-9, 2, -7, 4), to: region(-9, -9, -7, -7) };
export const ORGAN = {
  shape: { box: [0.1, 0.02, 0.02] },
  position: [-5, 1, 0],
  body: 'soft',
  pinned: { min: [-6, 0, -1], max: [-5, 2, 1] },
};
export const RECORDING = {
  samples: [
    [0, 0, 1, 0],
    [1, 0.1, 1, 0],
  ],
};
const TRACE = {
  kind: 'trace',
  path: RECORDING.samples.map((row) => row.slice(1)),
  width: 0.1,
  tolerance: 0.02,
};
const measurements = [0, 0.02, 0.04, 0.06, 0.08, 0.1].map((distance) => {
  const strength = Math.exp(-((distance / 0.1) ** 2));
  return { kind: 'low', distance, height: 0.03, volume: strength / 2, pitch: 300 + 200 * strength };
});
const asTrainee = { query: `trainee=${TRAINEE_KEY}` };

/** `of` names what `{id}` stands for, if not a thing of the route's own list. */
const rows = (worldFile) => [
  ['admin', 'GET', '/node'],
  ['admin', 'PATCH', '/node', { draining: false }],
  ['admin', 'POST', '/worlds', { name: 'made' }],
  ['admin', 'POST', `${W}/file`, worldFile, { makesWorld: true }],
  ['visitor', 'GET', '/worlds'],
  ['owner', 'GET', `${W}/file`],
  ['visitor', 'GET', W],
  ['editor', 'PATCH', W, { time_of_day: 9 }],
  ['visitor', 'GET', `${W}/stats`],
  ['editor', 'POST', `${W}/step`, { ticks: 6 }],
  ['visitor', 'POST', `${W}/sweeps`, { sweeps: [{ from: [20, 1, 5], to: [20, 1, 0] }] }],
  ['visitor', 'GET', `${W}/contacts`],
  ['visitor', 'GET', `${W}/clusters`],
  ['visitor', 'GET', `${W}/heat`],
  ['visitor', 'GET', `${W}/history`],

  ['visitor', 'GET', `${W}/objects/{id}/surface`, undefined, { of: 'organ' }],
  ['visitor', 'GET', `${W}/objects/{id}/tissue`, undefined, { of: 'organ' }],
  ['visitor', 'GET', `${W}/objects/{id}/tissue/layout`, undefined, { of: 'organ' }],
  ['editor', 'POST', `${W}/objects/{id}/tissue/reset`, undefined, { of: 'organ' }],
  ['visitor', 'GET', `${W}/objects/{id}/vertices`, undefined, { of: 'patient' }],
  ['visitor', 'GET', `${W}/assets/{id}/rig`],

  ['editor', 'POST', `${W}/objects`, { shape: { capsule: [1, 3] }, position: [9, 0, 9] }],
  ['visitor', 'GET', `${W}/objects`],
  ['visitor', 'GET', `${W}/objects/{id}`],
  ['visitor', 'GET', `${W}/objects/{id}/map`],
  ['editor', 'GET', `${W}/objects/{id}/script`],
  ['editor', 'PATCH', `${W}/objects/{id}`, { name: 'Renamed' }],
  ['editor', 'DELETE', `${W}/objects/{id}`],

  ['editor', 'POST', `${W}/assets`, glb(arch({ opening: 3 })), { query: 'name=arch.glb' }],
  ['visitor', 'GET', `${W}/assets`],
  ['visitor', 'GET', `${W}/assets/{id}`],
  ['visitor', 'GET', `${W}/assets/{id}/model`],
  ['editor', 'DELETE', `${W}/assets/{id}`, undefined, { of: 'model' }],

  ['visitor', 'POST', `${W}/notes`, ITEMS.notes],
  ['visitor', 'GET', `${W}/notes`],
  ['visitor', 'GET', `${W}/notes/{id}`],
  ['visitor', 'PATCH', `${W}/notes/{id}`, { resolved: true }],
  ['visitor', 'DELETE', `${W}/notes/{id}`],
  ...['viewpoints', 'tours', 'poses'].flatMap((kind) => [
    ['editor', 'POST', `${W}/${kind}`, ITEMS[kind]],
    ['visitor', 'GET', `${W}/${kind}`],
    ['visitor', 'GET', `${W}/${kind}/{id}`],
    ['editor', 'PATCH', `${W}/${kind}/{id}`, { name: 'Renamed' }],
    ['editor', 'DELETE', `${W}/${kind}/{id}`],
  ]),
  ['visitor', 'POST', `${W}/chat`, ITEMS.chat],
  ['visitor', 'GET', `${W}/chat`],
  ['visitor', 'GET', `${W}/chat/{id}`],
  ['owner', 'DELETE', `${W}/chat/{id}`],

  ['editor', 'POST', `${W}/crowds`, CROWD],
  ['visitor', 'GET', `${W}/crowds`],
  ['visitor', 'GET', `${W}/crowds/{id}`],
  ['visitor', 'GET', `${W}/crowds/{id}/trajectories`],
  ['visitor', 'GET', `${W}/crowds/{id}/emptying`],
  ['visitor', 'GET', `${W}/density`],
  ['visitor', 'GET', `${W}/flow`, undefined, { query: 'from=-9,0,1&to=-7,0,1' }],
  ['editor', 'DELETE', `${W}/crowds/{id}`],

  ['editor', 'POST', `${W}/walks`, CLIP],
  ['visitor', 'GET', `${W}/walks`],
  ['visitor', 'GET', `${W}/walks/{id}`],
  ['visitor', 'GET', `${W}/walks/{id}/cycle`],
  ['visitor', 'GET', `${W}/walks/{id}/frames`],
  ['editor', 'PATCH', `${W}/walks/{id}`, { active: false }],
  ['editor', 'DELETE', `${W}/walks/{id}`],

  ['visitor', 'GET', `${W}/exercise-examples`],
  ['visitor', 'GET', `${W}/exercise-examples/{id}`],
  ['editor', 'POST', `${W}/sound-fits`, { measurements }],
  ['editor', 'POST', `${W}/exercises`, TRACE],
  ['visitor', 'GET', `${W}/exercises`],
  ['visitor', 'GET', `${W}/exercises/{id}`],
  ['editor', 'PATCH', `${W}/exercises/{id}`, { name: 'Renamed' }],
  ['editor', 'DELETE', `${W}/exercises/{id}`, undefined, { of: 'untried' }],
  ...[
    ['visitor', 'POST', `${W}/exercises/{id}/attempts`, RECORDING],
    ['visitor', 'POST', `${W}/exercises/{id}/start`, {}],
    ['visitor', 'POST', `${W}/exercises/{id}/stop`, {}],
    ['visitor', 'GET', `${W}/exercises/{id}/attempts`],
    ['visitor', 'GET', `${W}/exercises/{id}/attempts/{attempt}`],
    ['visitor', 'GET', `${W}/attempts`],
    ['visitor', 'GET', `${W}/attempts/{id}`],
    ['visitor', 'GET', `${W}/attempts/{id}/replay`],
    ['visitor', 'GET', `${W}/attempts/{id}/samples`],
    ['visitor', 'POST', `${W}/attempts/{id}/rescore`],
    ['visitor', 'GET', `${W}/trainees`],
    ['visitor', 'GET', `${W}/trainees/{id}`],
  ].map(([least, method, route, body]) => [least, method, route, body, asTrainee]),
  ['owner', 'DELETE', `${W}/attempts/{id}`],
  ['owner', 'DELETE', `${W}/trainees/{id}`],

  ['visitor', 'GET', `${W}/people`],
  ['owner', 'DELETE', `${W}/people/{id}`],
  ['owner', 'POST', `${W}/invites`, { role: 'owner' }],
  ['owner', 'GET', `${W}/invites`],
  ['owner', 'GET', `${W}/invites/{id}`],
  ['owner', 'DELETE', `${W}/invites/{id}`],
  ['owner', 'DELETE', W],
];

/** Each is `{least, method, route, body}`, `least` being a role. They are in an order in which each succeeds. */
export async function everyCall(server) {
  const worldFile = await (await server.world()).get('/file');
  return rows(worldFile).map(([least, method, route, body, rest]) => ({
    least,
    method,
    route,
    body,
    ...rest,
  }));
}

export async function placePatient(world) {
  const leg = await world.upload('leg.zip', patientZip(), { tetrahedra: 1000 });
  return world.post('/objects', { asset: leg.id, position: [-3, 0, 3] });
}

/** Gives the `world`, a `token` in `role` that has made its note, and `pathOf(call)`. */
export async function worldForCalls(server, role) {
  const world = await server.world({ paused: true, refinement: { trigger: 'off' } });
  const { token } = role === 'admin' ? server : await world.as(role);
  const [gate, patient] = await Promise.all([
    world.place(arch(), { position: [20, 0, 0] }),
    placePatient(world),
  ]);
  const invite = await world.post('/invites', { role: 'visitor' });
  const bystander = await world.withToken(invite.token).join({ trainee: TRAINEE_KEY });
  const ids = {
    objects: gate.id,
    model: gate.asset,
    patient: patient.id,
    assets: patient.asset,
    invites: invite.id,
    people: bystander.id,
    'exercise-examples': 'maze',
  };
  const add = async (list, body, name = list) => {
    ids[name] = (await (list === 'notes' ? world.withToken(token) : world).post(`/${list}`, body)).id;
  };
  const things = { ...ITEMS, crowds: CROWD, walks: CLIP, exercises: TRACE };
  await Promise.all([
    ...Object.entries(things).map(([list, body]) => add(list, body)),
    add('objects', ORGAN, 'organ'),
    add('exercises', TRACE, 'untried'),
  ]);
  const attempt = await world.post(`/exercises/${ids.exercises}/attempts?${asTrainee.query}`, RECORDING);
  Object.assign(ids, { attempts: attempt.id, trainees: attempt.person });
  const pathOf = ({ route, of = route.split('/')[3], query, makesWorld }) =>
    route
      .replace('{name}', makesWorld && role === 'admin' ? `${world.name}-copy` : world.name)
      .replace('{id}', ids[of])
      .replace('{attempt}', attempt.id) + (query ? `?${query}` : '');
  return { world, token, pathOf };
}
