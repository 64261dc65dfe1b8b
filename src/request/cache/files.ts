// Builds and caches the files that features offer for download, such as archives. njs cannot stream a large reply, so
// the file is written to `archives/` in the cache, and nginx sends it from there.
//
// Each file has a record (see record.ts), which is named by the digest of the feature's key. A lock for that key makes
// simultaneous requests share one build, and a few numbered "slot" locks limit how many different builds run at once.
import type { KeptFile, WantedFile } from '../../listing/model/job';
import { tryStatUntracked } from '../../platform/disk/untracked';
import { remove, rename } from '../../platform/disk/write';
import { appError, isAppError, publicError } from '../../platform/errors';
import { keyDigest } from '../../platform/text/hashing/digest';
import { directoryOf } from '../../platform/text/parsing/paths';
import type { Host } from '../model/host';
import { isTooOld, MAX_AGE } from './age';
import { digestOfFile } from './file-digest';
import { isIntact, readRecord, type CacheRecord } from './record';
import { removeLeftovers, shrinkTo } from './space';
import { describeCacheError, recordForBody, ensureCacheDirectories, wasEmptied, writeRecord } from './write';
import { BUNDLE_VERSION } from './version.baked';

/**
 * The number of slots, for all workers together. Copies of ranges have as many again, and so never wait for a build.
 */
const CONCURRENT_BUILDS = 2;

interface FileRecord extends CacheRecord {
  /**
   * The digest of the content, so that the same file has the same ETag whenever and wherever it was built. It is empty
   * for the copy of a range.
   */
  digest: string;
  madeAt: number;
}

/**
 * Returns the cached file for `wanted`, and builds it first if necessary. Returns undefined if the feature gave up
 * writing it, or if the cache was emptied meanwhile.
 */
export async function keepFile(cache: string, host: Host, wanted: WantedFile): Promise<KeptFile | undefined> {
  'use lazy';
  const name = await keyDigest(BUNDLE_VERSION + wanted.key);
  const path = `${cache}/archives/${name}`;
  try {
    await ensureBuilt(host, path, wanted);
  } catch (error) {
    if (!wasEmptied(cache, error)) throw isAppError(error) ? error : appError(describeCacheError(cache, error));
  }
  const record = findUsableRecord(path);
  return (
    record && {
      path: path + record.suffix,
      size: record.size,
      mtime: record.mtime,
      digest: record.digest,
      budget: wanted.budget,
    }
  );
}

/** Returns the record at `path`, provided that its file is intact and not too old. */
function findUsableRecord(path: string): FileRecord | undefined {
  const record = readRecord(path) as FileRecord | undefined;
  if (!record || isTooOld(record.madeAt, MAX_AGE)) return undefined;
  return isIntact(tryStatUntracked(path + record.suffix), record) ? record : undefined;
}

/**
 * Writes the file and then its record. The name of an archive includes its digest, so that nginx never sends one
 * version under the ETag of another.
 */
async function build(host: Host, path: string, wanted: WantedFile): Promise<void> {
  // The process ID in this name lets the next build remove the file if this worker is killed.
  const temporary = `${path}-archive.${process.pid}-0.tmp`;
  try {
    const isWritten = await wanted.write(temporary);
    if (!isWritten) return;
    let digest = '';
    if (!wanted.isRange) digest = await digestOfFile(temporary, host.scheduler);
    const suffix = wanted.isRange ? '-range' : `-${digest}-archive`;
    rename(temporary, path + suffix);
    const record: FileRecord = Object.assign(recordForBody(path, suffix), { digest, madeAt: Date.now() });
    writeRecord(path, record, Buffer.from(''));
  } catch (error) {
    remove(temporary);
    throw error;
  }
}

/**
 * Builds the file, unless it exists or another request builds it while this one waits. Answers 503 if the wait fails.
 */
async function ensureBuilt(host: Host, path: string, wanted: WantedFile): Promise<void> {
  const { size, budget } = wanted;
  const directory = directoryOf(path);
  const isBuilt = (): boolean => findUsableRecord(path) !== undefined;
  const slots: string[] = [];
  while (slots.length < CONCURRENT_BUILDS)
    slots.push(`${directory}${wanted.isRange ? 'range' : 'build'}-${slots.length}.lock`);
  const locks = [`${path}.lock`, ...slots];

  ensureCacheDirectories(path);
  try {
    const isBuiltOrLocked = await host.scheduler.waitUntil(() => isBuilt() || host.locks.tryLock(locks[0]));
    removeLeftovers(directory);
    if (isBuilt()) return;
    const hasSlot =
      isBuiltOrLocked && (await host.scheduler.waitUntil(() => slots.some((slot) => host.locks.tryLock(slot))));
    if (!hasSlot) throw publicError(503, 'Other archives are being built. Try again shortly.');

    shrinkTo(directory, budget - size);
    await build(host, path, wanted);
    // Another build may have finished meanwhile, and the two together may exceed the budget.
    shrinkTo(directory, budget);
  } finally {
    for (const lock of locks) host.locks.unlock(lock);
  }
}
