import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { box } from '../support/models.mjs';
import { Gltf, gltfOf } from './support/gltf.mjs';
import { assertBounds, draw, useImporter } from './support/importer.mjs';

const cube = box([0, 0, 0], [1, 1, 1]);
const TILT = [Math.sin(0.3), 0, 0, Math.cos(0.3)];
const eachVertex = (make) => Array.from({ length: 8 }, (_, i) => make(i)).flat();

function terrain(side) {
  const [positions, indices] = [[], []];
  for (let i = 0; i < side * side; i++) {
    positions.push((i % side) / 10, Math.sin(i / 50), Math.floor(i / side) / 10);
    if (i % side && i >= side) indices.push(i, i - side, i - 1, i - 1, i - side, i - side - 1);
  }
  return { positions, indices };
}

describe('glTF', () => {
  const importer = useImporter();

  /** Imports the file, and holds the result against three.js's reading of the original. */
  async function assertLikeThree(gltf) {
    for (const accessor of gltf.json.accessors) Object.assign(accessor, { min: [0, 0, 0], max: [1, 1, 1] });
    const [asset, original] = [await importer.loadWhole('a.glb', gltf.glb()), await draw(gltf.glb())];
    assertBounds(asset.bounds, original.bounds.min, original.bounds.max);
    assert.equal(asset.triangles, original.triangles);
    assert.ok(
      Math.abs(asset.drawn.volume / original.volume - 1) < 1e-3,
      `The volume is ${asset.drawn.volume}`,
    );
    return asset;
  }

  test('mirrored and sheared nodes keep their shape and their outside', async () => {
    const gltf = new Gltf();
    const mesh = gltf.mesh(cube, {
      attributes: {
        NORMAL: gltf.accessor(
          'VEC3',
          eachVertex((i) => [0, i, 0]),
        ),
      },
    });
    gltf.root({
      scale: [-1, 3, 0.5],
      children: [gltf.child({ mesh, rotation: TILT, translation: [2, 0, 1] })],
    });
    gltf.child({ mesh, translation: [50, 0, 0] }); // in no scene
    await assertLikeThree(gltf);
  });

  test('skins and morph weights are applied at rest', async () => {
    const gltf = new Gltf();
    const attributes = {
      JOINTS_0: gltf.accessor('VEC4', Uint8Array.from(eachVertex(() => [0, 1, 0, 0]))),
      WEIGHTS_0: gltf.accessor(
        'VEC4',
        eachVertex((i) => [i % 3, i % 4, 0, 0]),
      ),
    };
    const targets = [
      {
        POSITION: gltf.accessor(
          'VEC3',
          eachVertex((i) => [0, i / 4, 0]),
        ),
      },
    ];
    const mesh = gltf.mesh(cube, { attributes, targets });
    gltf.json.meshes[mesh].weights = [0.5];
    const elbow = gltf.child({ rotation: TILT, translation: [0, 1, 0] });
    const joints = [gltf.root({ translation: [3, 0, 0], scale: [2, 2, 2], children: [elbow] }), elbow];
    const unbind = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, -0.5, 0, 1];
    gltf.json.skins = [{ joints, inverseBindMatrices: gltf.accessor('MAT4', [...unbind, ...unbind]) }];
    gltf.root({ mesh, skin: 0, translation: [0, 0, 20] });
    await assertLikeThree(gltf);
  });

  test('quantised positions are scaled', async () => {
    const gltf = new Gltf();
    const POSITION = gltf.accessor(
      'VEC3',
      Int16Array.from(cube.positions, (v) => (v ? 32767 : -16384)),
      { normalized: true },
    );
    gltf.root({ mesh: gltf.mesh(cube, { attributes: { POSITION } }), scale: [2, 2, 2] });
    gltf.json.extensionsRequired = ['KHR_mesh_quantization'];
    assertBounds((await assertLikeThree(gltf)).bounds, [-1, -1, -1], [2, 2, 2]);
  });

  test('thousands of copies, some mirrored, are drawn as instances', async () => {
    const gltf = new Gltf();
    const mesh = gltf.mesh(cube);
    for (let i = 0; i < 3000; i++) {
      const rotation = [0, Math.sin(i), 0, Math.cos(i)];
      gltf.root({ mesh, rotation, translation: [i % 50, 0, i / 50], scale: [1, i % 3 ? 2 : -1, 0.5] });
    }
    assert.equal((await assertLikeThree(gltf)).drawn.draws, 2);
  });

  test('a large model is sent compressed, and reads back the same', async () => {
    const [gltf, ground] = [new Gltf(), terrain(330)];
    const NORMAL = gltf.accessor(
      'VEC3',
      ground.positions.map((_, i) => (i % 3 === 1 ? 1 : 0)),
    );
    gltf.root({ mesh: gltf.mesh(ground, { attributes: { NORMAL } }) });
    const asset = await assertLikeThree(gltf);
    assert.ok(asset.json.extensionsRequired.includes('EXT_meshopt_compression'));
    assert.ok(asset.file.length < gltf.binary.length / 3);
    assert.deepEqual((await importer.world.upload('again.glb', asset.file)).bounds, asset.bounds);
  });

  test('materials are made fit for three.js, and name no address', async () => {
    const gltf = new Gltf();
    for (const material of [0, 1]) gltf.root({ mesh: gltf.mesh(cube, { material }) });
    const old = { diffuseFactor: [1, 0, 0, 1], specularFactor: [0, 0, 0], glossinessFactor: 0.25 };
    const { json, warnings } = await importer.loadWhole(
      'a.glb',
      gltf.glb({
        extensionsRequired: ['KHR_materials_pbrSpecularGlossiness'],
        materials: [
          { extensions: { KHR_materials_pbrSpecularGlossiness: old } },
          { pbrMetallicRoughness: { metallicRoughnessTexture: { index: 0 } }, extras: { uri: 'elsewhere' } },
        ],
        textures: [{ source: 0 }],
        images: [{ uri: 'maps/rough%20metal.png' }],
      }),
    );
    assert.deepEqual(json.materials, [
      { pbrMetallicRoughness: { baseColorFactor: [1, 0, 0, 1], metallicFactor: 0, roughnessFactor: 0.75 } },
      { pbrMetallicRoughness: { metallicFactor: 0 } },
    ]);
    assert.match(warnings.join(), /"rough metal.png" is missing/);
  });

  test('a mirror turns tangents and their handedness', async () => {
    const gltf = new Gltf();
    const NORMAL = gltf.accessor(
      'VEC3',
      eachVertex(() => [0, 1, 0]),
    );
    const TANGENT = gltf.accessor(
      'VEC4',
      eachVertex(() => [1, 0, 0, 1]),
    );
    gltf.root({ mesh: gltf.mesh(cube, { attributes: { NORMAL, TANGENT }, material: 0 }), scale: [-2, 1, 1] });
    const materials = [{ extensions: { KHR_materials_anisotropy: { anisotropyStrength: 1 } } }];
    const { file, json } = await importer.loadWhole('a.glb', gltf.glb({ materials }));
    const view = json.bufferViews[json.accessors[json.meshes[0].primitives[0].attributes.TANGENT].bufferView];
    const start = 28 + file.readUInt32LE(12) + view.byteOffset;
    assert.deepEqual(
      [0, 4, 8, 12].map((at) => file.readFloatLE(start + at)),
      [-1, 0, 0, -1],
    );
  });

  test('what cannot be read rightly is refused by name', async () => {
    const broken = (change) => {
      const gltf = gltfOf({ cube });
      change(gltf.json, gltf);
      return gltf.glb();
    };
    for (const [change, cause] of [
      [(json) => Object.assign(json, { extensionsRequired: ['ACME_voxels'] }), /ACME_voxels/],
      [(json) => Object.assign(json.nodes[0], { children: [0] }), /cycle/],
      [(json) => Object.assign(json.nodes[0], { mesh: 1 }), /index 1 is out of range for "meshes"/],
      [(json) => Object.assign(json.nodes[0], { scale: [1, 1] }), /"scale" does not have 3 numbers/],
      [(json) => Object.assign(json.accessors[0], { count: 7 }), /vertex index 7 is out of range/],
      [(json) => Object.assign(json.accessors[0], { count: 9 }), /runs past the end/],
      [(json) => Object.assign(json.bufferViews[0], { byteOffset: 2 ** 31 }), /buffer view ends at/],
      [(_, gltf) => gltf.binary.writeFloatLE(Number.NaN), /"cube" has coordinates that are not finite/],
    ]) {
      await importer.refuses('a.glb', broken(change), cause);
    }
  });
});
