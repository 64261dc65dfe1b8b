// The whole cost of a cached listing is here: a stat of the directory, the page's record, and its body.
import { knownArguments } from '../../listing/model/arguments';
import { tryStatUntracked, type Stats } from '../../platform/disk/untracked';
import { sha256 } from '../../platform/engine/sha256';
import { preferredFormats } from '../../platform/text/http/accept';
import type { Page } from '../model/reply';
import type { RawRequest } from '../model/request';
import { readRecord, type CacheRecord } from './record';
import { BUNDLE_VERSION } from './version.baked';

export interface PageRecord extends CacheRecord {
  /** Of the directory, as `stateOf` has it; empty if that was still changing. */
  state: number[];
  /** When the render began, or that of the oldest stored part in the page. A check does not renew it. */
  madeAt: number;
  /** When the render, or the last check, began. */
  since: number;
  /** When the next check is to begin. A long one begins before the page expires, so that nobody waits for it. */
  due: number;
  expires: number;
  ttl: number;
  /** Of a check, in system calls; 0 if the page has to be rendered again instead. */
  cost: number;
  /** Tells the configuration that it was made under. */
  configDigest: string;
  /** The suffix of the body before this one, which may still be on its way to nginx. */
  previous: string;
  head: Page['head'];
}

/**
 * Gives `use` the place of a page's record. One that `dependsOnVariables` is kept where the quick look of a cache hit does
 * not find it.
 */
export function withRecordPath<T>(
  cache: string,
  rawRequest: RawRequest,
  dependsOnVariables: boolean,
  use: (path: string) => T,
): Promise<Awaited<T>> {
  const { args, captures } = rawRequest;
  // A NUL in a name is never followed by ASCII.
  const key = [
    BUNDLE_VERSION,
    dependsOnVariables,
    rawRequest.hasOddSlashes,
    rawRequest.server,
    rawRequest.port,
    rawRequest.path,
    rawRequest.uri,
    rawRequest.root,
    preferredFormats(rawRequest.accept),
    rawRequest.languages,
    args && knownArguments(args).join('&'),
    captures?.length,
    captures?.join('\0/'),
    rawRequest.values.join('\0/'),
  ];
  return sha256(Buffer.from(key.join('\0/')), (sum) => use(`${cache}/pages/${sum.slice(0, 40)}`));
}

/** Changes whenever an entry is added, removed or renamed, or the directory is swapped for another. */
export function stateOf(directory: Stats): number[] {
  return [directory.ctimeMs, directory.mtimeMs, directory.ino, directory.dev];
}

/** The record at `path`, if it is of the directory as that was when the request arrived, or later. */
export function findRecord(path: string, rawRequest: RawRequest): PageRecord | undefined {
  const record = readRecord(path) as PageRecord | undefined;
  if (!record?.head) return undefined;
  // However fast a directory changes, all who were waiting when a render began can share it.
  // A record from the future was written before the clock was set back, and would not expire in time.
  if (record.since > rawRequest.arrivedAt) return record.since <= Date.now() ? record : undefined;
  const directory = tryStatUntracked(rawRequest.path, true);
  if (!directory) return undefined;
  const now = stateOf(directory);
  const { state } = record;
  return now[0] === state[0] && now[1] === state[1] && now[2] === state[2] && now[3] === state[3] ? record : undefined;
}

/** Whether its body is intact shows when that is read. */
export function pageOf(path: string, { head, size, mtime, suffix }: PageRecord): Page {
  return { kind: 'page', head, size, mtime, file: path + suffix };
}
