import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { zipSync } from 'fflate';
import { sharedData } from '../../support/paths.mjs';

export const sharedModels = sharedData('models');

const MODEL = /\.(glb|gltf|obj|stl|ply|dae|fbx|3mf|ifc)$/i;
/** For files that declare no unit, or a wrong one. */
const UNITS = {
  'LittlestTokyo.glb': { unit: 'cm' },
  'props/hatchback/meshes/hatchback.obj': { unit: 'in', up: 'z' },
  'props/tree/scene.gltf': { unit: 'cm' },
};
/** The most pieces allowed, as a share of the triangles. */
const PIECE_TARGETS = {
  'AC14-FZK-Haus.ifc': 0.15,
  'cafe.dae': 0.15,
  'LittlestTokyo.glb': 0.15,
  'zdm2.glb': 0.3,
};

function filesUnder(folder) {
  return readdirSync(folder)
    .sort()
    .map((name) => join(folder, name))
    .flatMap((path) => (statSync(path).isDirectory() ? filesUnder(path) : [path]));
}

/** Every model under the folder whose path holds one of the words; with no words, all. */
export function findModels(folder, words) {
  if (!existsSync(folder)) throw new Error(`${folder} is missing. Name a folder of models with --folder.`);
  const wanted = (name) =>
    words.length === 0 || words.some((word) => name.toLowerCase().includes(word.toLowerCase()));
  return filesUnder(folder)
    .map((path) => ({ path, name: relative(folder, path) }))
    .filter(({ name }) => MODEL.test(name) && wanted(name))
    .map((model) => ({
      ...model,
      units: UNITS[model.name],
      pieceTarget: PIECE_TARGETS[basename(model.name)] ?? 1.1,
    }));
}

/** A .gltf needs its side files. Other formats lose only textures without theirs. */
export function uploadModel(world, { path, units }) {
  if (!path.endsWith('.gltf')) return world.upload(basename(path), readFileSync(path), units);
  const folder = join(path, '..');
  const files = filesUnder(folder).map((file) => [relative(folder, file), readFileSync(file)]);
  return world.upload(`${basename(path)}.zip`, zipSync(Object.fromEntries(files), { level: 0 }), units);
}
