// Revalidates an expired page, which is far cheaper than rendering it again.
//
// While a page is rendered, every read from the disk is tracked as a dependency: a path, and what was found there (see
// platform/disk/dependencies.ts). The dependencies are stored in the page's record file. Once `$autols_cache_ttl` has
// passed, they are compared with the disk. If none has changed, a render would give the same page, so the page is good
// for another ttl. That can repeat until the page reaches its maximum age (see age.ts).
//
// A caller runs `startRevalidation`, then `isUnchanged` for each dependency, then `endRevalidation`. The loop is left
// to the caller because pages.ts yields during it, while hosts/nginx/expired-page.lazy.ts does not.
import { tryStatUntracked, tryReadPart } from '../../platform/disk/untracked';
import type { Dependency } from '../../platform/disk/dependencies';
import { verifyDependency } from '../../platform/disk/verify';
import { touchAndStat } from '../../platform/disk/write';
import { decodePart } from '../../platform/engine/strings';
import { LARGE_PAGE } from '../model/reply';
import { isTooOld, maxAgeFor } from './age';
import { gzipFileOf, hasIntactGzip, type PageRecord } from './lookup';
import { isIntact, lengthOfCopy } from './record';
import { isFileOf, updateRecord, writeRecord, type RecordChanges } from './write';

/**
 * A revalidation of more system calls than this takes over 10 ms, so it has to yield, and is done under the page's lock
 * so that other requests do not repeat it.
 */
export const LONG_REVALIDATION = 5000;
/** The bytes of memory that each system call of a revalidation takes on the built-in engine. */
export const MEMORY_PER_CALL = 700;
/**
 * A body's modification time is renewed after this many milliseconds. A full cache removes its oldest files first, so
 * this keeps the pages that are in use.
 */
const TOUCH_AFTER = 6e5;

/** A revalidation in progress, of the record at `path`. */
export interface Revalidation {
  path: string;
  record: PageRecord;
  startedAt: number;
  dependencies: Dependency[];
  /** Whether `verifyDependency` has updated a dependency, so that the dependencies have to be written again. */
  isRestamped?: boolean;
}

/**
 * Returns a number that no other worker has, also after a reload or a restart. It also changes with the time zone's
 * offset, as the digest of the configuration does. Process IDs have at most 22 bits.
 */
export function workerStamp(): number {
  const startedAt = Math.floor(tryStatUntracked('/proc/self')?.ctimeMs ?? NaN);
  return ((startedAt + new Date().getTimezoneOffset()) % 2 ** 31) * 2 ** 22 + process.pid;
}

/**
 * Loads the dependencies of a page. Returns undefined if the page has to be rendered again instead. The caller must
 * have made sure that the page was rendered under the nginx configuration that is in force now.
 */
export function startRevalidation(path: string, record: PageRecord): Revalidation | undefined {
  if (record.cost === 0 || isTooOld(record.madeAt, maxAgeFor(record.ttl))) return undefined;
  const startedAt = Date.now();
  const start = 2 * lengthOfCopy(record.jsonLength);
  const end = start + record.dependenciesLength;
  const bytes = record.bytes.length >= end ? record.bytes : readAgain(path, record, end);
  try {
    return (
      bytes && { path, record, startedAt, dependencies: JSON.parse(decodePart(bytes, start, end)) as Dependency[] }
    );
  } catch {
    // The dependencies are damaged. The render that follows replaces the file.
    return undefined;
  }
}

/** Reads the whole file of a record, unless another worker has replaced it with that of another page meanwhile. */
function readAgain(path: string, record: PageRecord, length: number): Buffer | undefined {
  const bytes = tryReadPart(path, 0, length);
  return bytes?.length === length && isFileOf(record, bytes) ? bytes : undefined;
}

/** Compares one dependency with the disk, and notes in `revalidation` if that has updated the dependency. */
export function isUnchanged(revalidation: Pick<Revalidation, 'isRestamped'>, dependency: Dependency): boolean {
  const verdict = verifyDependency(dependency);
  if (verdict === 'restamped') revalidation.isRestamped = true;
  return verdict !== 'changed';
}

/**
 * Returns the times for a page's record. A long revalidation is to begin a fifth of the ttl before the page expires.
 */
export function freshnessTimes(
  validAt: number,
  expiresAt: number,
  ttl: number,
  cost: number,
): Pick<PageRecord, 'validAt' | 'revalidateAt' | 'expiresAt'> {
  return { validAt, revalidateAt: cost > LONG_REVALIDATION ? expiresAt - Math.ceil(ttl / 5) : expiresAt, expiresAt };
}

/**
 * Stores the outcome. A valid page gets another ttl. An invalid one gets a `cost` of 0, so that no other request tries
 * to revalidate it. Throws if the cache cannot be written.
 */
export function endRevalidation(
  { path, record, startedAt, dependencies, isRestamped }: Revalidation,
  isValid: boolean,
): void {
  if (!isValid) {
    updateRecord(path, record, { cost: 0 });
    return;
  }
  const changes: RecordChanges = freshnessTimes(startedAt, startedAt + record.ttl, record.ttl, record.cost);
  changes.checkedBy = record.checkedBy;
  // A large body is touched every time, because nginx sends its time as Last-Modified, and the older that is, the
  // longer browsers keep the page.
  const isLarge = record.size >= LARGE_PAGE;
  if ((isLarge || startedAt - record.mtime > TOUCH_AFTER) && isIntact(tryStatUntracked(path + record.suffix), record))
    changes.mtime = touchAndStat(path + record.suffix).mtimeMs;
  if (record.gzipSize > 0 && startedAt - record.gzipMtime > TOUCH_AFTER && hasIntactGzip(path, record))
    changes.gzipMtime = touchAndStat(gzipFileOf(path, record)).mtimeMs;
  if (isRestamped) writeRecord(path, Object.assign(record, changes), Buffer.from(JSON.stringify(dependencies)));
  else updateRecord(path, record, changes);
}
