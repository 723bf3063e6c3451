import { Zip, ZipDeflate, ZipPassThrough } from 'fflate';
import type { PathedFile } from './dropped';

const MODEL = /\.(glb|gltf|obj|stl|ply|dae|fbx|3mf|ifc|ifczip|msh|zip)$/i;
const NEEDS_NO_SIDE_FILES = /\.(ifc|ifczip|stl|3mf|msh|zip)$/i;
const MANIFEST = /(^|\/)patient\.json$/i;
const ALREADY_COMPRESSED = /\.(png|jpe?g|webp|ktx2|zip|3mf)$/i;
/** Beyond what any server unpacks by default, and beyond what a tab can hold. */
const MOST_BYTES = 2 * 1024 ** 3;

/** What goes into one upload. */
export interface Bundle {
  name: string;
  files: PathedFile[];
}

export function withoutEnding(name: string): string {
  return name.replace(/\.[^.]+$/, '') || name;
}

/** Loose models are imported one by one. A folder, or a model with its side files, is one import. */
export function bundlesOf(files: PathedFile[]): Bundle[] {
  const models = files.filter(({ path }) => MODEL.test(path));
  const alone = (file: PathedFile): Bundle => ({ name: file.file.name, files: [file] });
  const loose = files.every(({ path }) => !path.includes('/'));
  if (files.length <= 1 || (loose && models.length === files.length)) return files.map(alone);
  if (files.some(({ path }) => MANIFEST.test(path))) {
    // Its files may be dropped together with a folder of bones, and not inside one folder.
    const [folder] = files[0].path.split('/');
    return [{ name: files.every(({ path }) => path.startsWith(`${folder}/`)) ? folder : 'Patient', files }];
  }
  if (models.length === 1 && NEEDS_NO_SIDE_FILES.test(models[0].path)) return [alone(models[0])];
  const name = loose ? (models[0] ?? files[0]).file.name : files[0].path.split('/')[0];
  return [{ name, files }];
}

/** Packs files a chunk at a time, so the page stays alive. */
export async function zipped(
  files: PathedFile[],
  onProgress: (share: number) => void,
  signal: AbortSignal,
): Promise<Blob> {
  const total = files.reduce((sum, { file }) => sum + file.size, 0);
  if (total > MOST_BYTES)
    throw new Error('These files hold more than 2 GiB. Drop only the model and its textures.');
  if (!files.some(({ path }) => MODEL.test(path))) {
    throw new Error(
      'None of these files is a model. Footfall reads glTF, GLB, OBJ, STL, PLY, DAE, FBX, 3MF, IFC and Gmsh.',
    );
  }
  const chunks: BlobPart[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    chunks.push(chunk as BlobPart);
  });
  let packed = 0;
  for (const { path, file } of files) {
    const member = ALREADY_COMPRESSED.test(path)
      ? new ZipPassThrough(path)
      : new ZipDeflate(path, { level: 1 });
    zip.add(member);
    for (let start = 0; start < file.size; start += 1 << 19) {
      signal.throwIfAborted();
      const chunk = new Uint8Array(await file.slice(start, start + (1 << 19)).arrayBuffer());
      member.push(chunk);
      packed += chunk.length;
      onProgress(packed / total);
    }
    member.push(new Uint8Array(0), true);
  }
  zip.end();
  return new Blob(chunks);
}
