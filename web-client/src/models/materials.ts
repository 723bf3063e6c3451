import {
  type Material,
  MeshDepthMaterial,
  MeshLambertMaterial,
  type MeshLambertMaterialParameters,
  MeshPhysicalMaterial,
  MeshStandardMaterial,
  type Texture,
} from 'three';
import { editShader, type ShaderEdit } from '../scene/shader-edits';

/** The environment map gives the same light as the scene's ambient probe, which must not count twice. */
export const NO_SECOND_AMBIENT: ShaderEdit = {
  key: 'one-ambient',
  fragment: {
    after: {
      lights_fragment_maps: '#if defined(STANDARD) && defined(USE_ENVMAP)\nirradiance = vec3(0.0);\n#endif',
    },
  },
};

/** What the matte and the glossy lighting models have in common. */
function sharedTraits(source: MeshStandardMaterial | MeshLambertMaterial): MeshLambertMaterialParameters {
  const { name, color, map, emissive, emissiveMap, emissiveIntensity, aoMap, normalMap, normalScale } =
    source;
  const { opacity, transparent, alphaTest, depthWrite, vertexColors, flatShading } = source;
  const { side, shadowSide, forceSinglePass } = source;
  return {
    ...{ name, color, map, emissive, emissiveMap, emissiveIntensity, aoMap, normalMap, normalScale },
    ...{ opacity, transparent, alphaTest, depthWrite, vertexColors, flatShading },
    ...{ side, shadowSide, forceSinglePass },
  };
}

/** A rough non-metal looks the same under the cheaper lighting model. */
function asMatte(source: MeshStandardMaterial): Material {
  return new MeshLambertMaterial(sharedTraits(source));
}

export function asGlossy(source: MeshLambertMaterial, reflections: Texture | undefined): Material {
  return new MeshStandardMaterial({ ...sharedTraits(source), envMap: reflections ?? null });
}

/**
 * Casts a surface's shadow. The offset grows with the slope, which keeps a surface from shading itself
 * even where its normals are missing or point inwards.
 */
export function shadowMaterial(): MeshDepthMaterial {
  return new MeshDepthMaterial({ polygonOffset: true, polygonOffsetFactor: 3, polygonOffsetUnits: 4 });
}

export function isInvisible(material: Material): boolean {
  return material.transparent && material.opacity < 0.02;
}

/** Suits an imported material to walking about in. Without `reflections`, it comes out matte. */
export function prepareMaterial(source: Material, reflections: Texture | undefined): Material {
  let material = source;
  if (source instanceof MeshPhysicalMaterial && source.transmission > 0) {
    // True refraction draws the whole scene again.
    const opacity = source.opacity * (1 - 0.7 * source.transmission);
    source.setValues({ opacity, transparent: true, depthWrite: false, transmission: 0 });
  }
  if (source instanceof MeshStandardMaterial) {
    if (source.map) source.map.anisotropy = 4;
    const matte = source.metalness < 0.1 && source.roughness >= 0.6 && !source.roughnessMap;
    if (matte || !reflections) material = asMatte(source);
    else source.envMap = reflections;
  }
  material.side = source.side;
  // The sun sees what we would from its place: a one-sided ceiling lets it in, and an outline hull casts nothing.
  material.shadowSide = source.side;
  material.forceSinglePass = true;
  return editShader(material, NO_SECOND_AMBIENT);
}
