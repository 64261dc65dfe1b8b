// Asks the server what an archive would contain.
import type { Member } from '../../../../features/archives/format';
import { LIST_HEADER, type MemberList } from '../../../../features/archives/list-format';
import type { Zone } from '../../../../features/archives/zone';

export interface RemoteMember extends Member {
  /** The URL relative to the page. */
  href: string;
}

export interface Archive extends Pick<MemberList, 'isWithinLimits' | 'hasFixedTimes'> {
  /** The name of the top folder, for people to read. */
  folder: string;
  members: RemoteMember[];
  /** The time zone in which the page shows times. */
  zone: Zone;
  /** The size of all files together. */
  contentSize: number;
  /** An upper bound for the size of the zip. */
  zipSize: number;
}

/**
 * Why the server did not send something: an HTTP status, a connection that failed, a reply that is not what was asked
 * for, or the server's own words.
 */
export type Reason = number | 'disconnected' | 'different' | { text: string };

export class Refusal extends Error {
  constructor(readonly reason: Reason) {
    super(`autols: the download failed: ${JSON.stringify(reason)}`);
  }
}

/** The two headers of a member take at most this many bytes, plus two copies of its name. */
const MEMBER_OVERHEAD = 142;

export async function fetchArchive(query: string, signal: AbortSignal): Promise<Archive> {
  const reply = await requireSuccess(`?archive=members${query && '&'}${query}`, LIST_HEADER, signal);
  const list = (await reply.json()) as MemberList;
  const offsets = new Map<number, number>();
  let contentSize = 0;
  let headerSize = 0;
  const members = list.members.map(([href, size, mtime, mode, offset, encodedName = `${list.folder}/${href}`]) => {
    const name = percentDecode(encodedName);
    offsets.set(mtime, offset);
    contentSize += size;
    headerSize += MEMBER_OVERHEAD + 2 * name.length;
    return { href, name, isUtf8: isUtf8(name), isFile: !encodedName.endsWith('/'), size, mode, mtime };
  });
  return {
    ...list,
    folder: readable(list.folder),
    members,
    zone: (time) =>
      list.hasFixedTimes ? (offsets.get(time) ?? 0) : Math.round(-new Date(time * 1000).getTimezoneOffset()) || 0,
    contentSize,
    zipSize: contentSize + headerSize,
  };
}

/** Fetches an answer of autols, which is known by `header`. Throws a `Refusal` for any other reply. */
export async function requireSuccess(url: string, header: string, signal: AbortSignal): Promise<Response> {
  const reply = await fetch(url, { signal, cache: 'no-store' }).catch(asDisconnected);
  if (reply.ok && reply.headers.has(header)) return reply;
  if (reply.ok) throw new Refusal('different');
  const isExplained = reply.headers.get('Content-Type')?.startsWith('text/plain');
  throw new Refusal(isExplained ? { text: await reply.text() } : reply.status);
}

/** Turns an error of the network into a `Refusal`, unless the visitor has cancelled. */
export function asDisconnected(error: unknown): never {
  throw (error as Error).name === 'AbortError' ? error : new Refusal('disconnected');
}

/** Decodes a percent-encoded name for people to read. */
export function readable(encoded: string): string {
  return new TextDecoder().decode(percentDecode(encoded));
}

/** Unlike `decodeURIComponent`, this keeps bytes that are not UTF-8. */
function percentDecode(encoded: string): Uint8Array {
  return Uint8Array.from(encoded.match(/%..|./g) ?? [], (token) =>
    token.length > 1 ? parseInt(token.slice(1), 16) : token.charCodeAt(0),
  );
}

const STRICT_DECODER = new TextDecoder('utf-8', { fatal: true });

function isUtf8(bytes: Uint8Array): boolean {
  try {
    STRICT_DECODER.decode(bytes);
    return true;
  } catch {
    return false;
  }
}
