// Stores a page that has just been rendered: its body, its gzip copy if it gets one now, and last its record, which
// makes the other files visible to requests.
import { hasSettled, type Dependency, type TrackedDependencies } from '../../platform/disk/dependencies';
import { tryLstatUntracked, tryStatUntracked, type Stats } from '../../platform/disk/untracked';
import { remove, writeAtomically } from '../../platform/disk/write';
import { formatSize } from '../../platform/text/formatting/size';
import { directoryOf } from '../../platform/text/parsing/paths';
import type { Page } from '../model/reply';
import { canBeRevalidated } from './fragments';
import { gzipStateAfterRender } from './gzip';
import { gzipFileOf, type NewPageRecord, type PageRecord } from './lookup';
import { readRecord } from './record';
import { freshnessTimes, workerStamp } from './revalidate';
import { reserveSpace } from './space';
import { recordForBody, writeRecord, type CacheContext } from './write';

/** What a page was made from. */
export interface Sources {
  startedAt: number;
  /** The stat of the listed directory from before the render. */
  directory: Stats;
  tracked: TrackedDependencies;
  /** The times of the oldest cached fragment in the page. */
  fragments: { validAt: number; madeAt: number };
}

/** Returns the new record, or undefined if the page is too large for the cache. Throws if that cannot be written. */
export function storePage(
  context: CacheContext,
  path: string,
  metadata: Page['metadata'],
  body: Buffer,
  { startedAt, directory, tracked, fragments }: Sources,
): NewPageRecord | undefined {
  const { request, settings, host } = context;
  const isSettled = hasSettled(directory.ctimeMs, startedAt);
  const cost = isSettled && canBeRevalidated(tracked, startedAt) ? tracked.cost : 0;
  const needed = cost > 0 ? tracked.dependencies.filter((each) => !isProvedByDirectory(each, request.path)) : [];
  const dependencies = Buffer.from(JSON.stringify(needed));
  if (!reserveSpace(directoryOf(path), [body.length, dependencies.length], settings.cacheMaxSize)) {
    host.warn(
      `the page for ${request.uri} is not cached: ${formatSize(body.length)} is over half of $autols_cache_max_size`,
    );
    return undefined;
  }

  // The name of a body includes its digest, so the content of a file never changes while someone is reading it.
  const suffix = `-${metadata.digest}`;
  writeAtomically(path + suffix, body);
  const last = readRecord(path) as PageRecord | undefined;
  const files = Object.assign(
    recordForBody(path, suffix),
    gzipStateAfterRender(context, path, { suffix, metadata }, body, last),
  );
  const ttl = settings.cacheTtl;
  const record: NewPageRecord = Object.assign(
    files,
    freshnessTimes(startedAt, Math.min(startedAt, fragments.validAt) + ttl, ttl, cost),
    {
      renderedAt: startedAt,
      madeAt: Math.min(startedAt, fragments.madeAt),
      directoryCtime: isSettled ? directory.ctimeMs : NaN,
      directoryMtime: directory.mtimeMs,
      directoryInode: directory.ino,
      directoryDevice: directory.dev,
      ttl,
      cost,
      configDigest: host.configDigest(),
      checkedBy: host.locationConfig().doubt ? 0 : workerStamp(),
      previousSuffix: removeOlderBody(path, suffix, last),
      metadata,
    },
  );
  writeRecord(path, record, dependencies);
  return record;
}

/**
 * Whether a dependency holds for as long as the listed directory has not changed, which every hit checks anyway. That
 * is true of the directory's own stat, and of a name that it does not have. A symlink that leads nowhere looks like
 * such a name too, but its target can appear at any time.
 */
function isProvedByDirectory([question, path, answer]: Dependency, directory: string): boolean {
  if (question !== 'stat') return false;
  return path === directory || (answer === '' && directoryOf(path) === directory && !tryLstatUntracked(path));
}

/**
 * Removes the body before the last one, so that a directory that changes often does not fill the cache. The last body
 * stays, because nginx may be about to send it. Returns the `previousSuffix` for the new record.
 */
function removeOlderBody(path: string, suffix: string, last: PageRecord | undefined): string {
  if (!last?.metadata || last.suffix === suffix) return last?.previousSuffix ?? '';
  if (last.previousSuffix !== '' && last.previousSuffix !== suffix) remove(path + last.previousSuffix);
  // A gzip copy is never handed back to nginx, so the last one can go at once.
  const gzipFile = gzipFileOf(path, last);
  if (tryStatUntracked(gzipFile)) remove(gzipFile);
  return last.suffix;
}
