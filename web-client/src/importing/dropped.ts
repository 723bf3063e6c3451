/** A file and its place in what was dropped or picked. */
export interface PathedFile {
  path: string;
  file: File;
}

/** Hidden files and folders, and what file managers leave about. */
function isClutter(name: string): boolean {
  return /^(\.|__MACOSX$|thumbs\.db$|desktop\.ini$)/i.test(name);
}

async function filesUnder(entry: FileSystemEntry): Promise<PathedFile[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    );
    return [{ path: entry.fullPath.replace(/^\//, ''), file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const files: PathedFile[] = [];
  // Each read gives at most a hundred entries.
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (entries.length === 0) return files;
    files.push(...(await Promise.all(entries.filter(({ name }) => !isClutter(name)).map(filesUnder))).flat());
  }
}

/** Call this in the drop event itself: its items are gone afterwards. */
export async function droppedFiles({ items }: DataTransfer): Promise<PathedFile[]> {
  const found = [...items].map((item) => {
    const entry = item.webkitGetAsEntry();
    const file = item.getAsFile();
    if (entry?.isDirectory) return filesUnder(entry);
    return file ? [{ path: file.name, file }] : [];
  });
  return (await Promise.all(found)).flat();
}

export function pickedFiles(files: FileList): PathedFile[] {
  return [...files]
    .map((file) => ({ path: file.webkitRelativePath || file.name, file }))
    .filter(({ path }) => !path.split('/').slice(1).some(isClutter));
}
