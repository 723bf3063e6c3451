import {
  BufferGeometry,
  type Color,
  DoubleSide,
  Float32BufferAttribute,
  Group,
  InstancedBufferAttribute,
  InstancedBufferGeometry,
  type Matrix4,
  Mesh,
  ShaderMaterial,
  Vector2,
  type Vector3,
} from 'three';
import type { Stage } from '../scene/stage';
import { PALETTE } from './palette';
import type { Face } from './polyhedra';

export interface Solid {
  faces: Face[];
  matrix: Matrix4;
  colour: Color;
  /** Opacities of its edges and of its faces. */
  line: number;
  fill: number;
  /** When it was made, on the clock of `performance.now()`: it glows for a while. */
  born?: number | undefined;
  /** When it was removed: it fades away. */
  died?: number;
}

export const GLOW_MS = 2600;
export const FADE_MS = 1100;
const LINE_PIXELS = 1.5;
/** Times reach the GPU as 32-bit floats, so they are counted from the last drawing. */
const NEVER = 1e9;

const SHARED = /* glsl */ `
  uniform float now;
  uniform vec3 glowColour;
  attribute vec4 paint;
  attribute vec2 life;
  varying vec4 tint;
  float glow() { return 1.0 - smoothstep(0.35, 1.0, (now - life.x) / ${GLOW_MS}.0); }
  float left() { return 1.0 - smoothstep(0.0, 1.0, (now - life.y) / ${FADE_MS}.0); }
  // Pieces hug the model, so they are drawn a little nearer than they are.
  vec3 lifted(vec3 point) {
    vec3 seen = (viewMatrix * vec4(point, 1.0)).xyz;
    return seen * 0.994;
  }`;

const LINE_VERTEX = /* glsl */ `
  ${SHARED}
  uniform vec2 pixels;
  uniform float halfWidth;
  attribute vec3 from, to;
  varying float offCentre;
  void main() {
    vec3 a = lifted(from), b = lifted(to);
    const float NEAR = -0.09;
    if (a.z > NEAR && b.z > NEAR) { gl_Position = vec4(2.0, 2.0, 2.0, 1.0); return; }
    if (a.z > NEAR) a = mix(a, b, (a.z - NEAR) / (a.z - b.z));
    if (b.z > NEAR) b = mix(b, a, (b.z - NEAR) / (b.z - a.z));
    vec4 start = projectionMatrix * vec4(a, 1.0), end = projectionMatrix * vec4(b, 1.0);
    vec2 along = normalize((end.xy / end.w - start.xy / start.w) * pixels + 1e-6);
    gl_Position = position.x < 0.5 ? start : end;
    float reach = halfWidth * (1.0 + 0.5 * glow()) + 0.5;
    gl_Position.xy += vec2(-along.y, along.x) * position.y * reach * 2.0 / pixels * gl_Position.w;
    offCentre = position.y * gl_Position.w;
    tint = vec4(mix(paint.rgb, glowColour, glow()), paint.a * left());
  }`;

const LINE_FRAGMENT = /* glsl */ `
  uniform float halfWidth;
  varying vec4 tint;
  varying float offCentre;
  void main() {
    float cover = min((1.0 - abs(offCentre * gl_FragCoord.w)) * (halfWidth + 0.5), 1.0);
    gl_FragColor = vec4(tint.rgb, tint.a * cover);
    #include <colorspace_fragment>
  }`;

const FILL_VERTEX = /* glsl */ `
  ${SHARED}
  void main() {
    gl_Position = projectionMatrix * vec4(lifted(position) * 1.003, 1.0);
    tint = vec4(mix(paint.rgb, glowColour, glow()), paint.a * (1.0 + glow()) * left());
  }`;

const FILL_FRAGMENT = /* glsl */ `
  varying vec4 tint;
  void main() {
    gl_FragColor = tint;
    #include <colorspace_fragment>
  }`;

/** Each edge once, though two faces share it. */
function edgesOf(faces: Face[]): [Vector3, Vector3][] {
  const edges = new Map<number, [Vector3, Vector3]>();
  for (const face of faces) {
    face.forEach((from, index) => {
      const to = face[(index + 1) % face.length];
      const middle = (from.x + to.x) * 1.37 + (from.y + to.y) * 17.11 + (from.z + to.z) * 211.7;
      edges.set(Math.round(middle * 1e5), [from, to]);
    });
  }
  return [...edges.values()];
}

/** See-through solids with smooth outlines, in two draw calls. Walls hide them, which keeps a large map legible. */
export class Sketch extends Group {
  private readonly uniforms = {
    now: { value: 0 },
    glowColour: { value: PALETTE.refined },
    pixels: { value: new Vector2() },
    halfWidth: { value: 1 },
  };
  private readonly fills = this.addMesh(FILL_VERTEX, FILL_FRAGMENT);
  private readonly lines = this.addMesh(LINE_VERTEX, LINE_FRAGMENT);
  private drawnAt = 0;
  solidCount = 0;

  constructor(private readonly stage: Stage) {
    super();
    this.visible = false;
  }

  draw(solids: Solid[]): void {
    this.stage.redraw(solids.some(({ born, died }) => born ?? died) ? GLOW_MS : 0);
    this.drawnAt = performance.now();
    this.solidCount = solids.length;
    this.visible = solids.length > 0;
    const lines = { from: [] as number[], to: [] as number[], paint: [] as number[], life: [] as number[] };
    const fills = { position: [] as number[], paint: [] as number[], life: [] as number[] };
    for (const { faces: local, matrix, colour, line, fill, born = -NEVER, died = NEVER * NEVER } of solids) {
      const faces = local.map((face) => face.map((point) => point.clone().applyMatrix4(matrix)));
      const life = [born - this.drawnAt, Math.min(died - this.drawnAt, NEVER)];
      for (const [from, to] of edgesOf(faces)) {
        lines.from.push(from.x, from.y, from.z);
        lines.to.push(to.x, to.y, to.z);
        lines.paint.push(colour.r, colour.g, colour.b, line);
        lines.life.push(life[0], life[1]);
      }
      for (const face of fill > 0.005 ? faces : []) {
        for (let i = 2; i < face.length; i++) {
          for (const { x, y, z } of [face[0], face[i - 1], face[i]]) {
            fills.position.push(x, y, z);
            fills.paint.push(colour.r, colour.g, colour.b, fill);
            fills.life.push(life[0], life[1]);
          }
        }
      }
    }
    this.fills.geometry.dispose();
    this.lines.geometry.dispose();
    this.fills.geometry = new BufferGeometry();
    this.lines.geometry = quadsFor(lines.life.length / 2);
    const sizeOf = (name: string): number => ({ paint: 4, life: 2 })[name] ?? 3;
    for (const [name, values] of Object.entries(fills)) {
      this.fills.geometry.setAttribute(name, new Float32BufferAttribute(values, sizeOf(name)));
    }
    for (const [name, values] of Object.entries(lines)) {
      this.lines.geometry.setAttribute(
        name,
        new InstancedBufferAttribute(new Float32Array(values), sizeOf(name)),
      );
    }
  }

  private addMesh(vertexShader: string, fragmentShader: string): Mesh {
    const { uniforms } = this;
    const look = { transparent: true, depthWrite: false, toneMapped: false, side: DoubleSide };
    const mesh = new Mesh(
      new BufferGeometry(),
      new ShaderMaterial({ uniforms, vertexShader, fragmentShader, ...look }),
    );
    mesh.frustumCulled = false;
    mesh.renderOrder = this.children.length;
    mesh.onBeforeRender = (renderer) => {
      uniforms.now.value = performance.now() - this.drawnAt;
      uniforms.halfWidth.value = (LINE_PIXELS * renderer.getPixelRatio()) / 2;
      renderer.getDrawingBufferSize(uniforms.pixels.value);
    };
    this.add(mesh);
    return mesh;
  }
}

/** One quad for each line: x picks the end, and y the side. */
function quadsFor(lines: number): InstancedBufferGeometry {
  const geometry = new InstancedBufferGeometry();
  geometry.setAttribute('position', new Float32BufferAttribute([0, -1, 0, 1, -1, 0, 1, 1, 0, 0, 1, 0], 3));
  geometry.setIndex([0, 1, 2, 0, 2, 3]);
  geometry.instanceCount = lines;
  return geometry;
}
