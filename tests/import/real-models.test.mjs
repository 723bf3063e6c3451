import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import { needs, sharedData } from '../support/paths.mjs';
import { assertBounds, draw, useImporter } from './support/importer.mjs';
import { zip } from './support/zip.mjs';

const MODEL = /\.(glb|gltf|obj|stl|ply|dae|fbx|ifc|3mf)$/i;
const ASSIMP_MODELS = '/usr/share/assimp/models';

const filesUnder = (folder) =>
  fs.readdirSync(folder).flatMap((name) => {
    const file = path.join(folder, name);
    return fs.statSync(file).isDirectory() ? filesUnder(file) : [file];
  });

/** A ZIP of the model with the side files under `folder`. */
function withSideFiles(model, folder) {
  const files = filesUnder(folder).filter((file) => file === model || !MODEL.test(file));
  return zip(files.map((file) => [path.relative(folder, file), fs.readFileSync(file)]));
}

describe('real models', () => {
  const importer = useImporter();

  test('each makes a valid GLB that is drawn just as it collides', needs(sharedData('models')), async () => {
    const models = ['models', 'gltf-features'].flatMap((set) => filesUnder(sharedData(set)));
    for (const model of models.filter((file) => MODEL.test(file))) {
      const folder = path.dirname(model).replace(/\/meshes$/, '');
      const alone = /\/(models|props|gltf-features)$/.test(folder);
      const asset = await importer.loadWhole(
        path.basename(model),
        alone ? fs.readFileSync(model) : withSideFiles(model, folder),
      );
      if (!alone) assert.doesNotMatch(asset.warnings.join(), /missing/, model);
    }
  });

  test('so do files from many exporters', needs(ASSIMP_MODELS), async () => {
    for (const name of [
      'OBJ/spider.obj',
      'PLY/cube_uv.ply',
      'Collada/kwxport_test_vcolors.dae',
      'Collada/teapots.DAE',
      'FBX/cubes_with_mirroring_and_pivot.fbx',
      'FBX/embedded_ascii/box.FBX',

      'glTF2/textureTransform/TextureTransformTest.gltf',
      'glTF2/BoxTextured-glTF-pbrSpecularGlossiness/BoxTextured.gltf',
      'glTF2/draco/2CylinderEngine.gltf',
    ]) {
      const model = path.join(ASSIMP_MODELS, name);
      await importer.loadWhole(`${path.basename(name)}.zip`, withSideFiles(model, path.dirname(model)));
    }
  });

  const feature = (name) => sharedData('gltf-features', name);

  test('deep skeletons stand as three.js draws them', needs(feature('RecursiveSkeletons.glb')), async () => {
    const file = fs.readFileSync(feature('RecursiveSkeletons.glb'));
    const { bounds } = await draw(file);
    assertBounds((await importer.load('a.glb', file)).bounds, bounds.min, bounds.max);
  });

  test(
    'plain, quantised with meshopt, and Draco cubes have equal bounds',
    needs(feature('BoxDraco.glb')),
    async () => {
      for (const name of ['BoxInterleaved.glb', 'BoxMeshopt.glb', 'BoxDraco.glb']) {
        const asset = await importer.load(name, fs.readFileSync(feature(name)));
        assertBounds(asset.bounds, [-0.5, -0.5, -0.5], [0.5, 0.5, 0.5]);
      }
    },
  );

  test(
    'an avatar walks over the hairline seam of two Draco tiles',
    needs(feature('BoxDraco.glb')),
    async () => {
      const tile = (x) => ({ position: [x, -0.1, 0], scale: [2, 0.2, 2] });
      const file = fs.readFileSync(feature('BoxDraco.glb'));
      const world = await importer.worldWith('tile.glb', file, { ground: false }, tile(-1.001));
      const [{ id }] = await world.list('/assets');
      await world.post('/objects', { asset: id, ...tile(1.001) });
      const avatar = await world.join({ position: [-1, 0, 0] });
      await avatar.walkTo([1, 0, 0]);
      assert.ok(
        avatar.position[0] > 0.5 && Math.abs(avatar.position[1]) < 0.05,
        `It is at ${avatar.position}`,
      );
      await avatar.close();
    },
  );
});
