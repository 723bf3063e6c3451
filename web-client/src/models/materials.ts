import {
  DoubleSide,
  type Material,
  MeshLambertMaterial,
  MeshPhysicalMaterial,
  MeshStandardMaterial,
  type Texture,
} from 'three';
import { editShader, type ShaderEdit } from '../scene/shader-edits';

/**
 * Both sides of every triangle are solid, so both are drawn. Some tools write each face twice, back
 * to back in two colours: pushing back faces a little way off lets the one that faces us win.
 */
export const BACK_FACES_YIELD: ShaderEdit = {
  key: 'back-faces-yield',
  vertex: {
    after: {
      project_vertex: /* glsl */ `
        #if (defined(LAMBERT) || defined(STANDARD)) && !defined(FLAT_SHADED)
          if (dot(transformedNormal, mvPosition.xyz) > 0.0)
            gl_Position = projectionMatrix * vec4(mvPosition.xyz * 1.001, 1.0);
        #endif`,
    },
  },
};

/** The environment map gives the same light as the scene's ambient probe, which must not count twice. */
const NO_SECOND_AMBIENT: ShaderEdit = {
  key: 'one-ambient',
  fragment: {
    after: {
      lights_fragment_maps: '#if defined(STANDARD) && defined(USE_ENVMAP)\nirradiance = vec3(0.0);\n#endif',
    },
  },
};

export const SURFACE_EDITS = [BACK_FACES_YIELD, NO_SECOND_AMBIENT];

/** A rough non-metal looks the same under the cheaper lighting model, which is twice as fast in software. */
function asMatte(source: MeshStandardMaterial): Material {
  const { name, color, map, emissive, emissiveMap, emissiveIntensity, aoMap, normalMap, normalScale } =
    source;
  const { opacity, transparent, alphaTest, depthWrite, vertexColors, flatShading } = source;
  return new MeshLambertMaterial({
    ...{ name, color, map, emissive, emissiveMap, emissiveIntensity, aoMap, normalMap, normalScale },
    ...{ opacity, transparent, alphaTest, depthWrite, vertexColors, flatShading },
  });
}

export function isInvisible(material: Material): boolean {
  return material.transparent && material.opacity < 0.02;
}

/** Suits an imported material to walking about in. */
export function prepareMaterial(source: Material, reflections: Texture): Material {
  let material = source;
  if (source instanceof MeshPhysicalMaterial && source.transmission > 0) {
    // True refraction draws the whole scene again.
    const opacity = source.opacity * (1 - 0.7 * source.transmission);
    source.setValues({ opacity, transparent: true, depthWrite: false, transmission: 0 });
  }
  if (source instanceof MeshStandardMaterial) {
    if (source.map) source.map.anisotropy = 4;
    const matte = source.metalness < 0.1 && source.roughness >= 0.6 && !source.roughnessMap;
    if (matte) material = asMatte(source);
    else source.envMap = reflections;
  }
  material.side = DoubleSide;
  material.forceSinglePass = true;
  return editShader(material, ...SURFACE_EDITS);
}
