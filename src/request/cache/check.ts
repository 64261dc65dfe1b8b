// An expired page is not rendered again, but checked: if the disk gives all the answers that it gave, the page holds.
// That goes on until the page reaches its maximum age.
import { peek, tryReadFile } from '../../platform/disk/calls';
import type { Fact } from '../../platform/disk/evidence';
import { verify } from '../../platform/disk/verify';
import { amend } from '../../platform/disk/write';
import { decodePart } from '../../platform/engine/strings';
import { LARGE_PAGE } from '../model/reply';
import { isTooOld, maxAgeFor } from './age';
import type { PageRecord } from './find';
import { endOfRecord, isIntact, parseRecord } from './record';
import { amendRecord, writeRecord } from './store';

/** A check of more system calls than this takes over 10 ms, so it has to yield and is worth sharing. */
export const LONG_CHECK = 5000;
/** For each system call, on the built-in engine. */
export const MEMORY_PER_CALL = 700;
/** A body's time is renewed after this long, so that pages in use are the last to be swept away. */
const TOUCH_AFTER = 6e5;

export interface Check {
  path: string;
  record: PageRecord;
  startedAt: number;
  facts: Fact[];
  isRestamped?: boolean;
}

/** Returns undefined if the page has to be rendered again instead. `setup` tells the configuration in force. */
export function startCheck(path: string, record: PageRecord, setup: string): Check | undefined {
  if (record.cost === 0 || record.setup !== setup || !isIntact(peek(path + record.suffix, true), record))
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
      facts: JSON.parse(decodePart(bytes, endOfRecord(bytes), bytes.length)) as Fact[],
    };
  } catch {
    // It is damaged, and will be written anew.
    return undefined;
  }
}

export function holdsStill(check: Pick<Check, 'isRestamped'>, fact: Fact): boolean {
  const verdict = verify(fact);
  if (verdict === 'restamped') check.isRestamped = true;
  return verdict !== 'changed';
}

export function timesFrom(
  since: number,
  expires: number,
  ttl: number,
  cost: number,
): Pick<PageRecord, 'since' | 'due' | 'expires'> {
  return { since, due: cost > LONG_CHECK ? expires - Math.ceil(ttl / 5) : expires, expires };
}

/** Stores the outcome. Throws if the cache cannot be written. */
export function endCheck({ path, record, startedAt, facts, isRestamped }: Check, holds: boolean): void {
  if (!holds) {
    amendRecord(path, record, { cost: 0 });
    return;
  }
  const changes: Partial<PageRecord> = timesFrom(startedAt, startedAt + record.ttl, record.ttl, record.cost);
  // nginx sends a large body's time as Last-Modified, and browsers keep a page the longer the older that is.
  if (record.size >= LARGE_PAGE || startedAt - record.mtime > TOUCH_AFTER)
    changes.mtime = amend(path + record.suffix, 1, (first) => first).mtimeMs;
  if (isRestamped) writeRecord(path, Object.assign(record, changes), Buffer.from(JSON.stringify(facts)));
  else amendRecord(path, record, changes);
}
