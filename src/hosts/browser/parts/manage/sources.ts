// Reads what the visitor has dropped, pasted or picked into a tree of files and folders.
import { createScheduler } from '../pauses';
import type { Failure } from './server';

/** A file has `file` and a folder has `children`. Something that cannot be uploaded has only `failure`. */
export interface Source {
  name: string;
  file?: File;
  /** The size of the file, once `addSizes` has read it. */
  size?: number;
  children?: Source[];
  failure?: Failure;
}

/** These limits hold for each dropped folder. They also end a loop of symbolic links. */
const MAX_ENTRIES = 100_000;
const MAX_DEPTH = 256;

/** The browser empties the transfer when the event ends, so everything is taken from it before the first pause. */
export function readTransfer({ items }: DataTransfer, mayReadFolders: boolean): Promise<Source[]> {
  const sources = [...items].flatMap((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory)
      return mayReadFolders ? readFolder(entry) : Promise.resolve({ name: entry.name, children: [] });
    return file ? Promise.resolve({ name: file.name, file }) : [];
  });
  return Promise.all(sources);
}

async function readFolder(folder: FileSystemEntry): Promise<Source> {
  const walk = { count: 0, isTooLarge: false };
  async function read(entry: FileSystemEntry, depth: number): Promise<Source> {
    const { name } = entry;
    walk.isTooLarge ||= walk.count++ > MAX_ENTRIES || depth > MAX_DEPTH;
    if (walk.isTooLarge) return { name };
    try {
      if (entry.isFile) {
        const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
        return { name, file };
      }
      const reader = (entry as FileSystemDirectoryEntry).createReader();
      const children: Source[] = [];
      // Chromium gives a hundred entries at a time, and an empty batch at the end.
      for (;;) {
        const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
        if (batch.length === 0) return { name, children };
        for (const child of await Promise.all(batch.map((each) => read(each, depth + 1)))) children.push(child);
      }
    } catch (error) {
      console.error(error);
      return { name, failure: { reason: 'unreadable' } };
    }
  }
  const source = await read(folder, 0);
  return walk.isTooLarge ? { name: folder.name, failure: { reason: 'tooMany' } } : source;
}

/** A picker gives a flat list of files, each with its path if a folder was picked. It leaves out empty folders. */
export function readPicked(files: File[]): Source[] {
  const top: Source[] = [];
  const childrenByPath = new Map<string, Source[]>();
  for (const file of files) {
    let [siblings, path] = [top, ''];
    for (const name of file.webkitRelativePath.split('/').slice(0, -1)) {
      path += `${name}/`;
      const children = childrenByPath.get(path) ?? [];
      if (!childrenByPath.has(path)) siblings.push({ name, children });
      childrenByPath.set(path, children);
      siblings = children;
    }
    siblings.push({ name: file.name, file });
  }
  return top;
}

/** Chromium waits for the disk when a file's size is first read, so reading thousands at once would freeze the page. */
export async function addSizes(sources: Source[]): Promise<Source[]> {
  const scheduler = createScheduler(new AbortController().signal);
  async function visit(source: Source): Promise<void> {
    source.size = source.file?.size;
    await scheduler.yieldIfDue();
    for (const child of source.children ?? []) await visit(child);
  }
  for (const source of sources) await visit(source);
  return sources;
}
