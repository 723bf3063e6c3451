import assert from 'node:assert/strict';
import { after, before } from 'node:test';
import validator from 'gltf-validator';
// The client's own copy, so that "drawn" means what browsers draw.
import * as three from '../../../web-client/node_modules/three/build/three.module.js';
import { MeshoptDecoder } from '../../../web-client/node_modules/three/examples/jsm/libs/meshopt_decoder.module.js';
import { GLTFLoader } from '../../../web-client/node_modules/three/examples/jsm/loaders/GLTFLoader.js';
import { assertProblem } from '../../support/rest.mjs';
import { startServer } from '../../support/server.mjs';

export function assertBounds(bounds, min, max, tolerance = 1e-3) {
  const [found, expected] = [
    [...bounds.min, ...bounds.max],
    [...min, ...max],
  ];
  assert.ok(
    found.every((value, i) => Math.abs(value - expected[i]) <= tolerance),
    `Bounds are ${found}, not ${expected}`,
  );
}

function instancesOf(mesh) {
  if (!mesh.isInstancedMesh) return [mesh.matrixWorld];
  return Array.from({ length: mesh.count }, (_, i) =>
    new three.Matrix4().fromArray(mesh.instanceMatrix.array, 16 * i).premultiply(mesh.matrixWorld),
  );
}

/** What three.js makes of a GLB: `{triangles, bounds, volume, draws}`. The volume is negative if it is inside out. */
export async function draw(file) {
  const loader = new GLTFLoader().setMeshoptDecoder(MeshoptDecoder);
  loader.register(() => ({ name: 'no images in Node', loadTexture: async () => new three.Texture() }));
  const { scene } = await loader.parseAsync(Uint8Array.from(file).buffer, '');
  scene.updateMatrixWorld(true);
  const [box, drawn] = [new three.Box3(), { triangles: 0, volume: 0, draws: 0 }];
  const [a, b, c] = [new three.Vector3(), new three.Vector3(), new three.Vector3()];
  for (const mesh of scene.getObjectsByProperty('isMesh', true)) {
    const { index, attributes } = mesh.geometry;
    const facing = Math.sign(mesh.matrixWorld.determinant());
    drawn.draws++;
    for (const matrix of instancesOf(mesh)) {
      for (let i = 0; i < (index ?? attributes.position).count; i += 3, drawn.triangles++) {
        for (const [k, corner] of [a, b, c].entries()) {
          box.expandByPoint(mesh.getVertexPosition(index?.getX(i + k) ?? i + k, corner).applyMatrix4(matrix));
        }
        drawn.volume += (facing * a.dot(b.cross(c))) / 6;
      }
    }
  }
  return { ...drawn, bounds: { min: box.min.toArray(), max: box.max.toArray() } };
}

/** Starts a server for the calling file's tests. */
export function useImporter(flags = []) {
  const importer = {
    /** The asset, with its GLB's `json` and what is `drawn` of it. The GLB must pass the validator. */
    async load(name, content, query) {
      const asset = await this.world.upload(name, Buffer.from(content), query);
      const file = await this.world.get(`/assets/${asset.id}/model`);
      const { issues } = await validator.validateBytes(Uint8Array.from(file));
      assert.deepEqual(
        issues.messages.filter((issue) => issue.severity === 0),
        [],
        `${name} is not valid glTF`,
      );
      const json = JSON.parse(file.subarray(20, 20 + file.readUInt32LE(12)));
      return { ...asset, file, json, drawn: await draw(file) };
    },

    /** Like `load`, for a model that is drawn just as it collides. */
    async loadWhole(name, content, query) {
      const asset = await this.load(name, content, query);
      assert.equal(asset.drawn.triangles, asset.triangles, name);
      assertBounds(asset.drawn.bounds, asset.bounds.min, asset.bounds.max);
      return asset;
    },

    async refuses(name, content, detail, status = 422) {
      const path = `/assets?${new URLSearchParams({ name })}`;
      assertProblem(await this.world.request('POST', path, Buffer.from(content)), status, detail);
    },

    /** A fresh world that holds the model as one object. */
    async worldWith(name, content, settings = {}, object = {}) {
      const world = await this.server.world(settings);
      const asset = await world.upload(name, Buffer.from(content));
      await world.post('/objects', { asset: asset.id, ...object });
      return world;
    },
  };
  before(async () => {
    importer.server = await startServer({ flags });
    importer.world = await importer.server.world();
  });
  after(() => importer.server.stop());
  return importer;
}
