import assert from 'node:assert/strict';
import { it } from 'node:test';
import { box, glb, merge, room } from '../support/models.mjs';
import { until } from '../support/wait.mjs';
import { describeInBrowser } from './browser.mjs';
import { IFC4_WALL, obj, quadGlb, solidKtx2 } from './files.mjs';
import { onDisk } from './person.mjs';

/** A 1 by 1 PNG, pure green. */
const GREEN_PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVR4nGNg+M8AAAICAQB7CYF4AAAAAElFTkSuQmCC',
  'base64',
);

const sizeOf = ({ local_bounds: { min, max } }) =>
  max.map((value, axis) => Math.round(100 * (value - min[axis])) / 100);

/** The world's one object, once it has this size. */
async function objectSized(world, size) {
  const probe = async () =>
    (await world.list('/objects')).find((object) => `${sizeOf(object)}` === `${size}`);
  const object = await until(probe, `an object of ${size.join(' × ')} m`);
  assert.equal((await world.list('/objects')).length, 1);
  return object;
}

describeInBrowser('Importing in the page', (rig) => {
  async function editor() {
    const world = await rig.server.world({ spawn: [0, 0, 0] });
    return [
      world,
      await rig.browser.join(world, 'Editor', { preferences: { quality: 'low', 'first-person': true } }),
    ];
  }

  it('converts IFC4 on demand, without its spaces and openings', async () => {
    const [world, person] = await editor();
    const fetched = () => performance.getEntriesByType('resource').some(({ name }) => name.includes('ifc'));
    assert.equal(await person.page.evaluate(fetched), false);
    await person.page
      .locator('input[type=file]')
      .first()
      .setInputFiles(onDisk({ 'Wand Süd.IFC': `\ufeff${IFC4_WALL}` }));
    const wall = await objectSized(world, [4, 3, 0.2]);
    assert.equal(wall.name, 'Wand Süd');
    await world.patch(`/objects/${wall.id}`, { collider: 'exact' });
    const beyond = wall.position[2] - 1;
    assert.equal((await world.sweep([0, 0.05, 0], [0, 0.05, beyond])).hit, false);
    assert.equal((await world.sweep([1.5, 0.05, 0], [1.5, 0.05, beyond])).hit, true);

    await person.drop(onDisk({ 'cut.ifc': IFC4_WALL.slice(0, 300) }));
    await person.sees('This IFC4 file cannot be read');
  });

  it('mends the unit, and turns a Z-up model, with one click each', async () => {
    const [world, person] = await editor();
    await person.drop(onDisk({ 'room.obj': obj(room(), (point) => point.map((value) => 1000 * value)) }));
    await objectSized(world, [6400, 3400, 6400]);
    await person.sees(/unit=mm|millimetres/);
    await person.press('Read as millimetres');
    const mended = await objectSized(world, [6.4, 3.4, 6.4]);
    assert.ok(mended.position[2] + 3.2 < -1 && mended.position[2] > -12, 'it is placed anew');
    await until(async () => (await world.list('/assets')).length === 1, 'the first asset to be deleted');
    await world.delete(`/objects/${mended.id}`);

    await person.drop(onDisk({ 'lying.obj': obj(room(), ([x, y, z]) => [x, -z, y]) }));
    await objectSized(world, [6.4, 6.4, 3.4]);
    await person.page
      .getByRole('region', { name: 'lying.obj' })
      .getByRole('button', { name: 'Turn upright' })
      .click();
    const upright = await objectSized(world, [6.4, 3.4, 6.4]);
    assert.ok(Math.abs(upright.local_bounds.min[1] + 0.2) < 1e-4, 'its floor is at the bottom');
  });

  it('stands a building on its floor, not its foundations, and takes you inside', async () => {
    const [world, person] = await editor();
    await person.drop(onDisk({ 'house.glb': glb(merge(room(), box([-0.5, -3, -0.5], [0.5, -0.2, 0.5]))) }));
    const house = await objectSized(world, [6.4, 6.2, 6.4]);
    assert.equal(house.position[1], 0.01);
    await person.press('Go inside');
    await person.waitFor(
      (z) => Math.abs(window.footfall.connection.session.you?.position[2] - z) < 3,
      house.position[2],
    );
    const [x, y] = await person.position();
    assert.ok(Math.abs(x) < 3 && y < 0.1, `indoors, at ${[x, y]}`);
  });

  it('lifts a basement above the ground, and goes onto a floor, not under one', async () => {
    const [world, person] = await editor();
    const basement = merge(box([-15, -3.2, -3], [-10, -3, 3]), box([-15, -0.2, -15], [15, 0, 15]));
    await person.drop(onDisk({ 'deck.glb': glb(merge(basement, box([14, 0, 14], [15, 3, 15]))) }));
    const deck = await objectSized(world, [30, 6.2, 30]);
    assert.equal(deck.position[1], 3.01);
    await person.press('Go inside');
    await person.waitFor(() => window.footfall.connection.session.you?.position[2] < -3);
    assert.ok((await person.position())[1] > 0.005, 'on the model, not on the ground beneath it');
  });

  it('zips a dropped folder, and draws its textures', async () => {
    const [world, person] = await editor();
    const wall = [
      'v -1 0 0',
      'v 1 0 0',
      'v 1 2 0',
      'v -1 2 0',
      'vt .5 .5',
      'usemtl paint',
      'f 1/1 2/1 3/1 4/1',
    ];
    const folder = {
      'Café/wall.obj': ['mtllib wall.mtl', ...wall].join('\n'),
      'Café/wall.mtl': 'newmtl paint\nKd 1 1 1\nmap_Kd maps/green.png\n',
      'Café/maps/green.png': GREEN_PNG,
      'Café/.DS_Store': 'clutter',
    };
    await person.drop(onDisk(folder));
    const { name, position } = await objectSized(world, [2, 2, 0]);
    assert.equal(name, 'Café');
    await until(async () => {
      const [red, green, blue] = await person.colourAt([0, 1.2, position[2]]);
      return green > 150 && red < 80 && blue < 80;
    }, 'a green wall');
  });

  it('decodes KTX2 textures under the strict policy, and says why a bad file failed', async () => {
    const [world, person] = await editor();
    const material = { pbrMetallicRoughness: { baseColorTexture: { index: 0 }, metallicFactor: 0 } };
    const more = {
      extensionsUsed: ['KHR_texture_basisu'],
      extensionsRequired: ['KHR_texture_basisu'],
      textures: [{ extensions: { KHR_texture_basisu: { source: 0 } } }],
      images: [{ uri: `data:image/ktx2;base64,${solidKtx2([0, 0, 255]).toString('base64')}` }],
    };
    await person.drop(onDisk({ 'blue.glb': quadGlb({ material, more }) }));
    const { position } = await objectSized(world, [2, 2, 0]);
    await until(async () => {
      const [red, green, blue] = await person.colourAt([0, 1.2, position[2]]);
      return blue > 150 && red < 80 && green < 80;
    }, 'a blue wall');

    person.expectErrors(/status of 4\d\d/);
    const broken = glb(room()).subarray(0, 200);
    const { detail } = (await world.request('POST', '/assets?name=broken.glb', broken)).body;
    await person.drop(onDisk({ 'broken.glb': broken }));
    await person.sees(detail);
    assert.equal((await world.list('/objects')).length, 1);
  });
});
