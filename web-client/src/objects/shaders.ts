import { signal } from '@preact/signals';
import type { Matrix4 } from 'three';
import type { ShaderEdit } from '../scene/shader-edits';
import type { Stage } from '../scene/stage';
import { type CodeFault, confine, ENTRY, faultsIn, PRELUDE } from './glsl';

const MARK = /ff_shader_(\d+)/;
const AFTER_A_RESET = {
  message: 'Custom shaders are off until you reload, because the graphics were reset.',
};

interface Checked {
  number: number;
  code: string;
  faults: CodeFault[];
}

/** Objects' custom fragments. Each is compiled alone first, and one with a fault is never drawn. */
export class Shaders {
  readonly time = { value: 0 };
  /** Counts the times that a fragment which had passed was withdrawn. */
  readonly withdrawals = signal(0);
  private readonly checked = new Map<string, Checked>();
  private suspended = false;

  constructor(private readonly stage: Stage) {
    stage.renderer.debug.onShaderError = (gl, program, vertex, fragment) => {
      const logs = [vertex, fragment].map((shader) => gl.getShaderInfoLog(shader));
      const log = [...logs, gl.getProgramInfoLog(program)].join('\n').trim();
      const number = Number(gl.getShaderSource(fragment)?.match(MARK)?.[1]);
      const culprit = [...this.checked.values()].find((each) => each.number === number);
      if (!culprit) return console.error(`A shader did not compile: ${log}`);
      culprit.faults = [{ message: `It does not fit into this object’s material. ${log.split('\n')[0]}` }];
      queueMicrotask(() => this.withdrawals.value++);
    };
    // A slow fragment may be what made the driver give up, and would do so again.
    stage.canvas.addEventListener('webglcontextlost', () => {
      this.suspended = true;
      this.withdrawals.value++;
    });
  }

  faultsOf(source: string): CodeFault[] {
    return this.suspended ? [AFTER_A_RESET] : this.check(source).faults;
  }

  isAnimated(source: string): boolean {
    return this.check(source).code.includes('ff_time');
  }

  /** `toLocal` takes the world to the object's own frame, in metres. */
  editFor(source: string, toLocal: Matrix4): ShaderEdit {
    const { number, code } = this.check(source);
    return {
      key: `custom-${number}`,
      uniforms: { ff_time: this.time, ff_toLocal: { value: toLocal } },
      vertex: {
        declare: 'uniform mat4 ff_toLocal; varying vec3 ff_local, ff_world, ff_normal; varying vec2 ff_uv;',
        after: {
          project_vertex: /* glsl */ `
            ff_world = (mvPosition.xyz - viewMatrix[3].xyz) * mat3(viewMatrix);
            ff_local = (ff_toLocal * vec4(ff_world, 1.0)).xyz;
            ff_uv = uv;
            #ifdef FF_UNLIT
              ff_normal = mat3(modelMatrix) * normal;
            #else
              ff_normal = transformedNormal * mat3(viewMatrix);
            #endif`,
        },
      },
      fragment: {
        declare: `const int ff_shader_${number} = 0;${PRELUDE}\n${code}\n`,
        after: {
          // Colours are handed over as people write them, in sRGB; a NaN would spread through later passes.
          color_fragment: /* glsl */ `
            vec3 ff_flat = cross(dFdx(ff_world), dFdy(ff_world)); // for a model without normals
            ff_facing = normalize(dot(ff_normal, ff_normal) > 0.0 ? ff_normal : ff_flat);
            vec4 ff_colour = ${ENTRY}(sRGBTransferOETF(diffuseColor));
            if (!any(isnan(ff_colour))) diffuseColor = sRGBTransferEOTF(clamp(ff_colour, 0.0, 1.0));`,
        },
      },
    };
  }

  private check(source: string): Checked {
    let checked = this.checked.get(source);
    if (!checked) {
      const code = confine(source);
      const number = this.checked.size;
      checked =
        typeof code === 'string'
          ? { number, code, faults: this.compile(code) }
          : { number, code: '', faults: [code] };
      this.checked.set(source, checked);
    }
    return checked;
  }

  private compile(code: string): CodeFault[] {
    const gl = this.stage.renderer.getContext();
    const shader = gl.createShader(gl.FRAGMENT_SHADER);
    if (!shader) return [AFTER_A_RESET];
    const lines = [
      '#version 300 es',
      '#define varying in',
      'precision highp float; precision highp int; uniform vec3 cameraPosition; out vec4 ff_out;',
      PRELUDE,
      '#line 1',
      code,
      `void main() { vec4 colour = ${ENTRY}(vec4(1.0)); ff_out = colour; }`,
    ];
    gl.shaderSource(shader, lines.join('\n'));
    gl.compileShader(shader);
    const compiled = gl.getShaderParameter(shader, gl.COMPILE_STATUS);
    const faults = compiled ? [] : faultsIn(gl.getShaderInfoLog(shader) ?? '', code.split('\n').length);
    gl.deleteShader(shader);
    return faults;
  }
}
