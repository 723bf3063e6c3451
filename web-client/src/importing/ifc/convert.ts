import { unzipSync } from 'fflate';
import { runWorker } from '../../base/run-worker';

const HEADER_BYTES = 64 * 1024;
const MOST_UNPACKED = 1024 ** 3;

export interface Converted {
  glb: ArrayBuffer;
  warnings: string[];
}

/** The only IFC file in a ZIP. A damaged ZIP is left for the server to describe. */
async function unpacked(zip: Blob): Promise<Blob | undefined> {
  try {
    const members = unzipSync(new Uint8Array(await zip.arrayBuffer()), {
      filter: ({ name, originalSize }) =>
        /(^|\/)[^./][^/]*\.ifc$/i.test(name) && originalSize < MOST_UNPACKED,
    });
    const found = Object.values(members);
    return found.length === 1 ? new Blob([found[0] as BlobPart]) : undefined;
  } catch {
    return undefined;
  }
}

/** Without a byte-order mark, and in UTF-8 if it was in UTF-16. */
async function plainText(file: Blob): Promise<Blob> {
  const [first, second] = new Uint8Array(await file.slice(0, 2).arrayBuffer());
  if (first === 0xef && second === 0xbb) return file.slice(3);
  const encoding = { 65534: 'utf-16le', 65279: 'utf-16be' }[256 * first + second];
  return encoding ? new Blob([new TextDecoder(encoding).decode(await file.arrayBuffer())]) : file;
}

/** The IFC text, if this is a file in one of the newer schemas, which the server does not read. */
export async function newerIfc(name: string, file: Blob): Promise<Blob | undefined> {
  const ifc = /\.(ifc)?zip$/i.test(name) ? await unpacked(file) : /\.ifc$/i.test(name) && file;
  if (!ifc) return undefined;
  const text = await plainText(ifc);
  return /FILE_SCHEMA\s*\(\s*\(\s*'IFC4/i.test(await text.slice(0, HEADER_BYTES).text()) ? text : undefined;
}

/** web-ifc weighs several megabytes, so it lives in a worker that is fetched only now. */
export async function convertIfc(ifc: Blob, signal: AbortSignal): Promise<Converted> {
  const bytes = await ifc.arrayBuffer();
  return runWorker<Converted>('ifc.worker.js', { bytes }, [bytes], signal);
}
