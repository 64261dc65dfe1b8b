// The three places to which a browser can write a zip: a file that the visitor picks, the site's private storage on
// disk, and Blobs. The first two exist only in a secure context, which plain HTTP at a LAN address is not.
import { create } from '../../dom';

export interface Destination {
  /**
   * Appends a piece, or replaces an earlier one of the same position and length. The bytes may be reused afterwards.
   */
  write(bytes: Uint8Array<ArrayBuffer>, position: number): Promise<void>;
  /** Drops the piece at this position, and all later ones. */
  truncate(position: number): Promise<void>;
  /** Hands the finished zip to the visitor. */
  save(): Promise<void>;
  /** Removes what has been written. */
  discard(): Promise<void>;
}

declare global {
  interface Window {
    showSaveFilePicker?: (options: { suggestedName: string }) => Promise<FileSystemFileHandle>;
  }
  interface FileSystemFileHandle {
    remove?: () => Promise<void>;
  }
  interface FileSystemDirectoryHandle {
    keys(): AsyncIterable<string>;
  }
}

/** The largest zip that is made of Blobs. Chromium keeps about this much of them in memory, and more only on disk. */
export const BLOB_LIMIT = 2 * 2 ** 30;
/** A page cannot tell when the browser has copied a zip to the downloads, so it keeps the zip for this long. */
const KEEP_MS = 10 * 60 * 1000;
const STORAGE_DIRECTORY = 'autols-zips';

/**
 * Lets the visitor pick a file, where the browser can. It may ask only shortly after a click, so if the server took too
 * long, `waitForClick` gets another. Throws an AbortError if the visitor picks none.
 */
export async function pickedDestination(
  name: string,
  waitForClick: () => Promise<unknown>,
): Promise<Destination | undefined> {
  if (!window.showSaveFilePicker) return undefined;
  if (!navigator.userActivation.isActive) await waitForClick();
  try {
    const file = await window.showSaveFilePicker({ suggestedName: name });
    return await fileDestination(file, async () => file.remove?.());
  } catch (error) {
    if ((error as Error).name === 'AbortError') throw error;
    // A policy can forbid the picker, and a frame of another site may not open it.
    console.warn(error);
    return undefined;
  }
}

/** Writes to the site's private storage ("OPFS"), if the browser has that and it has room. */
export async function storageDestination(name: string, size: number): Promise<Destination | undefined> {
  if (!isSecureContext) return undefined;
  try {
    const root = await navigator.storage.getDirectory();
    const directory = await root.getDirectoryHandle(STORAGE_DIRECTORY, { create: true });
    await removeLeftovers(directory);
    const { quota = 0, usage = 0 } = await navigator.storage.estimate();
    if (size > quota - usage) return undefined;
    const storedName = String(Date.now());
    const file = await directory.getFileHandle(storedName, { create: true });
    const remove = (): Promise<void> => directory.removeEntry(storedName);
    const destination = await fileDestination(file, remove);
    const save = async (): Promise<void> => {
      await destination.save();
      saveBlob(await file.getFile(), name);
      setTimeout(() => void remove().catch(console.warn), KEEP_MS);
    };
    return { ...destination, save };
  } catch (error) {
    // A private window has no such storage, and older browsers cannot write to it.
    console.warn(error);
    return undefined;
  }
}

/** Removes the zips of pages that were closed before they could do so. One that is still being written is locked. */
async function removeLeftovers(directory: FileSystemDirectoryHandle): Promise<void> {
  for await (const name of directory.keys()) {
    const { lastModified } = await (await directory.getFileHandle(name)).getFile();
    if (Date.now() - lastModified > KEEP_MS) await directory.removeEntry(name).catch(console.warn);
  }
}

async function fileDestination(file: FileSystemFileHandle, remove: () => Promise<void>): Promise<Destination> {
  const stream = await file.createWritable();
  return {
    write: (data, position) => stream.write({ type: 'write', data, position }),
    truncate: (position) => stream.truncate(position),
    save: () => stream.close(),
    discard: () => stream.abort().finally(remove),
  };
}

export function blobDestination(name: string): Destination {
  const pieces = new Map<number, Blob>();
  const truncate = (position: number): Promise<void> => {
    for (const start of pieces.keys()) if (start >= position) pieces.delete(start);
    return Promise.resolve();
  };
  return {
    async write(bytes, position) {
      // Firefox moves the Blob of a Response to disk, but keeps one from the constructor in memory.
      const piece = await new Response(bytes).blob();
      // A Blob for which the browser had no room fails only when it is read.
      await piece.slice(-1).arrayBuffer();
      pieces.set(position, piece);
    },
    truncate,
    save() {
      saveBlob(new Blob([...pieces.values()], { type: 'application/zip' }), name);
      return truncate(0);
    },
    discard: () => truncate(0),
  };
}

function saveBlob(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  create('a', { href, download: name }).click();
  // A download that has started holds the Blob itself, so the URL is needed only briefly.
  setTimeout(() => URL.revokeObjectURL(href), 10000);
}
