// The whole cost of a cached listing is here: a stat of the directory, the entry's record, and its body.
import { knownArguments } from '../../listing/model/arguments';
import { tryReadFile, tryStat, type Stats } from '../../platform/disk/read';
import { preferredFormat } from '../../platform/text/accept';
import { keyDigest } from '../../platform/text/digest';
import type { Page } from '../model/reply';
import type { Request } from '../model/request';
import { BUNDLE_VERSION } from './version.baked';

/** Describes one cached body. It is stored twice over, on two lines, which shows up any damage to it. */
export interface CacheRecord<Details> {
  /** Of the directory, when the work began. */
  state: string;
  expires: number;
  /** What the name of the body adds to that of the record. */
  suffix: string;
  size: number;
  mtime: number;
  details: Details;
}

export function cacheOf(request: Request): string | undefined {
  const directory = (request.variables.autols_cache ?? '').trim() || request.defaultCache;
  return directory.startsWith('/') ? directory : undefined;
}

/** Covers all that shapes a reply, apart from what `variant` adds. */
export function recordPath(cache: string, request: Request, variant: string): Promise<string> {
  const { server, port, path, uri, root, captures, variables } = request;
  const key = [BUNDLE_VERSION, server, port, path, uri, root, captures, variables, variant];
  return keyDigest(JSON.stringify(key)).then((name) => `${cache}/pages/${name}`);
}

/** A page that `needsWiring` is kept where the quick look of a cache hit does not find it. */
export function pageRecordPath(cache: string, request: Request, needsWiring: boolean): Promise<string> {
  const query = knownArguments(request.args).join('&');
  return recordPath(cache, request, `${needsWiring ? '!' : ''}${preferredFormat(request.accept)}?${query}`);
}

/** Changes whenever an entry is added, removed or renamed, or the directory is swapped for another. */
export function stateOf(directory: Stats): string {
  return [directory.dev, directory.ino, directory.mtimeMs, directory.ctimeMs].join();
}

export function findRecord<Details>(path: string, state: string, now: number): CacheRecord<Details> | undefined {
  const lines = tryStat(path) && tryReadFile(path)?.toString().split('\n');
  if (lines?.length !== 2 || lines[0] !== lines[1]) return undefined;
  try {
    const record = JSON.parse(lines[0]) as CacheRecord<Details>;
    if (record.state !== state || !(record.expires > now)) return undefined;
    const body = tryStat(path + record.suffix);
    return body?.size === record.size && body.mtimeMs === record.mtime ? record : undefined;
  } catch {
    return undefined;
  }
}

export function findPage(path: string, request: Request, now: number): Page | undefined {
  const directory = tryStat(request.path);
  const record = directory && findRecord<Page['head']>(path, stateOf(directory), now);
  return record && { kind: 'page', head: record.details, size: record.size, file: path + record.suffix };
}
