// An expired page is not rendered again, but checked: if the disk gives all the answers that it gave, the page holds.
// That goes on until the page reaches its maximum age.
import { tryStatUntracked, tryReadFile } from '../../platform/disk/untracked';
import type { Dependency } from '../../platform/disk/dependencies';
import { verify } from '../../platform/disk/verify';
import { amend } from '../../platform/disk/write';
import { decodePart } from '../../platform/engine/strings';
import { LARGE_PAGE } from '../model/reply';
import { isTooOld, maxAgeFor } from './age';
import type { PageRecord } from './lookup';
import { endOfRecord, isIntact, parseRecord } from './record';
import { amendRecord, writeRecord } from './store';

/** A check of more system calls than this takes over 10 ms, so it has to yield and is worth sharing. */
export const LONG_REVALIDATION = 5000;
/** For each system call, on the built-in engine. */
export const MEMORY_PER_CALL = 700;
/** A body's time is renewed after this long, so that pages in use are the last to be swept away. */
const TOUCH_AFTER = 6e5;

export interface Revalidation {
  path: string;
  record: PageRecord;
  startedAt: number;
  dependencies: Dependency[];
  isRestamped?: boolean;
}

/** Returns undefined if the page has to be rendered again instead. `configDigest` tells the configuration in force. */
export function startRevalidation(path: string, record: PageRecord, configDigest: string): Revalidation | undefined {
  if (
    record.cost === 0 ||
    record.configDigest !== configDigest ||
    !isIntact(tryStatUntracked(path + record.suffix, true), record)
  )
    return undefined;
  if (isTooOld(record.madeAt, maxAgeFor(record.ttl))) return undefined;
  const startedAt = Date.now();
  const bytes = tryReadFile(path);
  // They may be those of a newer record.
  if (!bytes || (parseRecord(bytes) as PageRecord | undefined)?.since !== record.since) return undefined;
  try {
    return {
      path,
      record,
      startedAt,
      dependencies: JSON.parse(decodePart(bytes, endOfRecord(bytes), bytes.length)) as Dependency[],
    };
  } catch {
    // It is damaged, and will be written anew.
    return undefined;
  }
}

export function isUnchanged(revalidation: Pick<Revalidation, 'isRestamped'>, dependency: Dependency): boolean {
  const verdict = verify(dependency);
  if (verdict === 'restamped') revalidation.isRestamped = true;
  return verdict !== 'changed';
}

export function timesFrom(
  since: number,
  expires: number,
  ttl: number,
  cost: number,
): Pick<PageRecord, 'since' | 'due' | 'expires'> {
  return { since, due: cost > LONG_REVALIDATION ? expires - Math.ceil(ttl / 5) : expires, expires };
}

/** Stores the outcome. Throws if the cache cannot be written. */
export function endRevalidation(
  { path, record, startedAt, dependencies, isRestamped }: Revalidation,
  holds: boolean,
): void {
  if (!holds) {
    amendRecord(path, record, { cost: 0 });
    return;
  }
  const changes: Partial<PageRecord> = timesFrom(startedAt, startedAt + record.ttl, record.ttl, record.cost);
  // nginx sends a large body's time as Last-Modified, and browsers keep a page the longer the older that is.
  if (record.size >= LARGE_PAGE || startedAt - record.mtime > TOUCH_AFTER)
    changes.mtime = amend(path + record.suffix, 1, (first) => first).mtimeMs;
  if (isRestamped) writeRecord(path, Object.assign(record, changes), Buffer.from(JSON.stringify(dependencies)));
  else amendRecord(path, record, changes);
}
