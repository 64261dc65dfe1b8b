// Makes a zip in the browser: fetches the members in order, writes them, and lets the visitor decide about failures.
//
// A file that the server refuses does not hold up the others. All such files are shown at the end, and the zip is not
// saved until the visitor has chosen to try them again or to leave them out. If the server cannot be reached, the
// question comes at once, since every later file would fail too.
import type { Destination } from './destinations';
import type { Dialog, Failure } from './dialog';
import { fetchFile, isTemporary } from './fetch-file';
import { Refusal, type Archive, type RemoteMember } from './members';
import { createZipWriter, type ZipWriter } from './writer';

/** Files up to this size are fetched ahead and held in memory. Larger ones are streamed, one at a time. */
const SMALL_FILE = 4 * 2 ** 20;
const FILES_AHEAD = 8;

/** Adds to the bytes and files that are done. The bytes of a file that fails are taken back. */
type Advance = (bytes: number, files: number) => void;

export async function buildZip(archive: Archive, destination: Destination, dialog: Dialog): Promise<void> {
  const writer = createZipWriter(destination, archive.zone);
  const total = { bytes: archive.contentSize, files: archive.members.filter(({ isFile }) => isFile).length };
  const done = { bytes: 0, files: 0 };
  const advance: Advance = (bytes, files) => {
    done.bytes += bytes;
    done.files += files;
    dialog.showProgress(done, total);
  };
  const askBeforeLeaving = (event: Event): void => event.preventDefault();
  addEventListener('beforeunload', askBeforeLeaving);
  try {
    let leftOut: Failure[] = [];
    for (let queue = archive.members; queue.length > 0;) {
      dialog.work();
      advance(0, 0);
      const { failures, rest } = await addMembers(queue, writer, advance, dialog.signal);
      queue = rest;
      if (failures.length === 0) continue;
      const choice = await dialog.ask('failed', ['retry', 'skip'], failures);
      if (choice === 'retry') queue = failures.map(({ member }) => member).concat(rest);
      else leftOut = leftOut.concat(failures);
    }
    dialog.work();
    dialog.signal.throwIfAborted();
    await writer.finish();
    dialog.finish(leftOut);
  } catch (error) {
    await destination.discard().catch(console.error);
    throw error;
  } finally {
    removeEventListener('beforeunload', askBeforeLeaving);
  }
}

/** Returns the members that failed, and those that were not tried because the server could not be reached. */
async function addMembers(
  members: RemoteMember[],
  writer: ZipWriter,
  advance: Advance,
  cancelled: AbortSignal,
): Promise<{ failures: Failure[]; rest: RemoteMember[] }> {
  const failures: Failure[] = [];
  const requests = new AbortController();
  const stopRequests = (): void => requests.abort();
  cancelled.addEventListener('abort', stopRequests);
  const ahead: (Promise<Uint8Array[]> | undefined)[] = [];
  let next = 0;
  try {
    for (const [index, member] of members.entries()) {
      cancelled.throwIfAborted();
      while (next < Math.min(index + FILES_AHEAD, members.length))
        ahead.push(fetchIfSmall(members[next++], requests.signal));
      try {
        const chunks = await ahead.shift();
        await (chunks ? writer.add(member, chunks) : streamMember(member, writer, advance, requests.signal));
        advance(chunks ? member.size : 0, member.isFile ? 1 : 0);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        failures.push({ member, reason: error.reason });
        if (isTemporary(error.reason)) return { failures, rest: members.slice(index + 1) };
      }
    }
    return { failures, rest: [] };
  } finally {
    stopRequests();
    cancelled.removeEventListener('abort', stopRequests);
  }
}

function fetchIfSmall(member: RemoteMember, signal: AbortSignal): Promise<Uint8Array[]> | undefined {
  if (member.size > SMALL_FILE) return undefined;
  const chunks: Uint8Array[] = [];
  const fetching = fetchFile(member, signal, (chunk) => chunks.push(chunk)).then(() => chunks);
  // A failure is reported when the member's turn comes. Until then, the browser must not take it for unhandled.
  fetching.catch(() => undefined);
  return fetching;
}

async function streamMember(
  member: RemoteMember,
  writer: ZipWriter,
  advance: Advance,
  signal: AbortSignal,
): Promise<void> {
  let received = 0;
  try {
    await writer.stream(member, async (consume) => {
      await fetchFile(member, signal, (chunk) => {
        received += chunk.length;
        advance(chunk.length, 0);
        return consume(chunk);
      });
      // The file may have been written to while it was sent. Asking for its last byte checks its size and time again.
      await fetchFile(member, signal, () => undefined, member.size - 1);
    });
  } catch (error) {
    advance(-received, 0);
    throw error;
  }
}
