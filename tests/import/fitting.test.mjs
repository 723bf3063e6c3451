import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { arch, box, room, stairs } from '../support/models.mjs';
import * as write from './support/formats.mjs';
import { gltfOf } from './support/gltf.mjs';
import { assertBounds, useImporter } from './support/importer.mjs';

const plainRoom = box([0, 0, -5], [4, 3, 0]);

describe('units, axes and origins', () => {
  const importer = useImporter();

  test('an STL room 3,000 units tall gets a warning that proposes unit=mm', async () => {
    const file = write.binaryStl(write.scaled(plainRoom, 1000));
    const asset = await importer.loadWhole('room.stl', file);
    assert.match(asset.warnings.join(), /unit=mm/);
    assert.deepEqual(asset.suggest, { unit: 'mm' });
    const mended = await importer.loadWhole('room.stl', file, asset.suggest);
    assertBounds(mended.bounds, [0, 0, -5], [4, 3, 0]);
    assert.deepEqual(mended.warnings, []);
  });

  test('one OBJ room, Y up and Z up, is equal with up=z, which is offered', async () => {
    for (const mesh of [plainRoom, room()]) {
      const upright = await importer.loadWhole('room.obj', write.obj(mesh));
      const lying = await importer.loadWhole('room.obj', write.obj(write.zUp(mesh)));
      assert.deepEqual([upright.suggest, lying.suggest], [undefined, { up: 'z' }]);
      assert.match(lying.warnings.join(), /up=z/);
      const turned = await importer.loadWhole('room.obj', write.obj(write.zUp(mesh)), lying.suggest);
      assertBounds(turned.bounds, upright.bounds.min, upright.bounds.max);
    }
  });

  test('ordinary things in metres get no advice', async () => {
    const shapes = [arch(), stairs(), box([0, 0, 0], [6, 3, 0.2]), box([-500, -1, -500], [500, 0, 500])];
    const tall = [
      box([-5, 0, -5], [5, 40, 5]),
      box([-0.1, 0, -0.1], [0.1, 8, 0.1]),
      box([-10, 0, 0], [10, 8, 0.3]),
    ];
    for (const mesh of [...shapes, ...tall, write.moved(room(), [100, 0, 0])]) {
      assert.deepEqual((await importer.world.upload('a.obj', Buffer.from(write.obj(mesh)))).warnings, []);
    }
  });

  test('a glTF of absurd size gets advice too, which repeats what was given', async () => {
    const inMillimetres = gltfOf({ room: write.zUp(write.scaled(room(), 1000)) }).glb();
    assert.deepEqual((await importer.load('a.glb', inMillimetres, { up: 'z' })).suggest, {
      unit: 'mm',
      up: 'z',
    });
    assert.deepEqual((await importer.load('a.obj', write.obj(write.scaled(room(), 100)))).suggest, {
      unit: 'cm',
    });
  });

  test('survey coordinates are recentred without losing millimetres', async () => {
    const place = [691234.567, 512.25, -5334321.987];
    const shed = box([0, 0, 0], [4.002, 2.5, 6.004]);
    const far = write.moved(shed, place);
    const gltf = gltfOf({ shed });
    gltf.json.nodes[0].translation = place;
    for (const [name, content] of [
      ['a.obj', write.obj(far)],
      ['a.stl', write.textStl(far)],
      ['a.ply', write.binaryPly(far)],
      ['a.glb', gltf.glb()],
    ]) {
      const asset = await importer.loadWhole(name, content);
      assertBounds(asset.bounds, [-2.001, 0, -3.002], [2.001, 2.5, 3.002], 1e-4);
      assert.match(asset.warnings.join(), /recentred.*-691236\.568, -512\.250, 5334318\.985/);
    }
    const wall = await importer.loadWhole('a.ifc', write.ifc({ site: '691234567.,5334321987.,512250.' }));
    assertBounds(wall.bounds, [-2, 0, -0.1], [2, 2.5, 0.1]);
    assert.match(wall.warnings.join(), /recentred/);
    assert.match((await importer.load('a.dae', write.dae(far))).warnings.join(), /read in steps of/);
  });

  test('a model too wide for the coordinate limit is refused with the likely unit', async () => {
    const hall = write.binaryStl(write.scaled(room({ size: 50 }), 1000));
    await importer.refuses('hall.stl', hall, /--max-coordinate.*unit=mm/);
  });
});
