import type { IUniform, Material } from 'three';

/** GLSL to add to one of three.js's materials: declarations, and code to follow named chunks. */
export interface ShaderEdit {
  /** Edits with equal keys must hold equal code: the key names the compiled program. */
  key: string;
  uniforms?: Record<string, IUniform>;
  vertex?: StageEdit;
  fragment?: StageEdit;
}

interface StageEdit {
  declare?: string;
  after: Record<string, string>;
  /** Chunks to leave out. */
  without?: string[];
}

function edited(source: string, edit: StageEdit | undefined): string {
  if (!edit) return source;
  let result = source.replace('void main() {', (main) => `${edit.declare ?? ''}\n${main}`);
  for (const [chunk, code] of Object.entries(edit.after)) {
    result = result.replace(`#include <${chunk}>`, (include) => `${include}\n${code}`);
  }
  for (const chunk of edit.without ?? []) result = result.replace(`#include <${chunk}>`, '');
  return result;
}

export function editShader<M extends Material>(material: M, ...edits: ShaderEdit[]): M {
  material.onBeforeCompile = (shader) => {
    for (const edit of edits) {
      Object.assign(shader.uniforms, edit.uniforms);
      shader.vertexShader = edited(shader.vertexShader, edit.vertex);
      shader.fragmentShader = edited(shader.fragmentShader, edit.fragment);
    }
  };
  material.customProgramCacheKey = () => edits.map((edit) => edit.key).join('+');
  return material;
}
