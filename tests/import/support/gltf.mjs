import { packGlb } from '../../support/models.mjs';

const COMPONENTS = { Uint8Array: 5121, Int16Array: 5122, Uint32Array: 5125, Float32Array: 5126 };
const WIDTHS = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT4: 16 };

/** Builds a glTF piece by piece. Methods that add something give its index. */
export class Gltf {
  json = {
    asset: { version: '2.0' },
    scenes: [{ nodes: [] }],
    nodes: [],
    meshes: [],
    accessors: [],
    bufferViews: [],
  };
  binary = Buffer.alloc(0);

  view(bytes) {
    const index = this.json.bufferViews.push({
      buffer: 0,
      byteOffset: this.binary.length,
      byteLength: bytes.length,
    });
    this.binary = Buffer.concat([this.binary, bytes, Buffer.alloc(-bytes.length & 3)]);
    return index - 1;
  }

  accessor(type, values, fields = {}) {
    const array = Array.isArray(values) ? Float32Array.from(values) : values;
    const bufferView = this.view(Buffer.from(array.buffer));
    const componentType = COMPONENTS[array.constructor.name];
    return (
      this.json.accessors.push({
        bufferView,
        componentType,
        type,
        count: array.length / WIDTHS[type],
        ...fields,
      }) - 1
    );
  }

  mesh({ positions, indices }, { attributes, ...fields } = {}) {
    const primitive = {
      attributes: { POSITION: this.accessor('VEC3', positions), ...attributes },
      indices: this.accessor('SCALAR', Uint32Array.from(indices)),
      ...fields,
    };
    return this.json.meshes.push({ primitives: [primitive] }) - 1;
  }

  child(fields) {
    return this.json.nodes.push(fields) - 1;
  }

  root(fields) {
    this.json.scenes[0].nodes.push(this.child(fields));
    return this.json.nodes.length - 1;
  }

  glb(fields = {}) {
    return packGlb({ ...this.json, buffers: [{ byteLength: this.binary.length }], ...fields }, this.binary);
  }

  /** As text, with the buffer at `uri`, or else embedded. */
  text(uri = `data:application/octet-stream;base64,${this.binary.toString('base64')}`) {
    return JSON.stringify({ ...this.json, buffers: [{ uri, byteLength: this.binary.length }] }, null, 1);
  }
}

/** `meshes` maps the names of nodes to meshes. */
export function gltfOf(meshes) {
  const gltf = new Gltf();
  for (const [name, mesh] of Object.entries(meshes)) gltf.root({ name, mesh: gltf.mesh(mesh) });
  return gltf;
}
