// Files that a feature builds for download, such as archives.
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
import { describeCacheError, describeBody, prepareFor, wasEmptied, writeRecord } from './store';
import { BUNDLE_VERSION } from './version.baked';

const CONCURRENT_BUILDS = 2;

interface FileRecord extends CacheRecord {
  /** Of the content, so that the same file has the same ETag whenever and wherever it was built. */
  digest: string;
  madeAt: number;
}

export async function keepFile(cache: string, host: Host, wanted: WantedFile): Promise<KeptFile | undefined> {
  const name = await keyDigest(BUNDLE_VERSION + wanted.key);
  const path = `${cache}/archives/${name}`;
  try {
    await ensureBuilt(host, path, wanted);
  } catch (error) {
    if (!wasEmptied(cache, error)) throw isAppError(error) ? error : appError(describeCacheError(cache, error));
  }
  const record = recordOfFile(path);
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

function recordOfFile(path: string): FileRecord | undefined {
  const record = readRecord(path) as FileRecord | undefined;
  if (!record || isTooOld(record.madeAt, MAX_AGE)) return undefined;
  return isIntact(tryStatUntracked(path + record.suffix, true), record) ? record : undefined;
}

/** An archive is named by its digest, so that nginx never sends one version under the ETag of another. */
async function build(host: Host, path: string, wanted: WantedFile): Promise<void> {
  // The worker's number in the name lets the next build remove the file if this worker is killed.
  const unnamed = `${path}-archive.${process.pid}-0.tmp`;
  try {
    const isWritten = await wanted.write(unnamed);
    if (!isWritten) return;
    let digest = '';
    if (!wanted.isRange) digest = await digestOfFile(unnamed, host.scheduler);
    const suffix = wanted.isRange ? '-range' : `-${digest}-archive`;
    rename(unnamed, path + suffix);
    const record: FileRecord = Object.assign(describeBody(path, suffix), { digest, madeAt: Date.now() });
    writeRecord(path, record, Buffer.from(''));
  } catch (error) {
    remove(unnamed);
    throw error;
  }
}

async function ensureBuilt(host: Host, path: string, wanted: WantedFile): Promise<void> {
  const { size, budget } = wanted;
  const directory = directoryOf(path);
  const isBuilt = (): boolean => recordOfFile(path) !== undefined;
  const slots: string[] = [];
  while (slots.length < CONCURRENT_BUILDS)
    slots.push(`${directory}${wanted.isRange ? 'range' : 'build'}-${slots.length}.lock`);
  const locks = [`${path}.lock`, ...slots];

  prepareFor(path);
  try {
    const mayGoOn = await host.scheduler.waitUntil(() => isBuilt() || host.locks.tryLock(locks[0]));
    removeLeftovers(directory);
    if (isBuilt()) return;
    const hasSlot = mayGoOn && (await host.scheduler.waitUntil(() => slots.some((slot) => host.locks.tryLock(slot))));
    if (!hasSlot) throw publicError(503, 'Other archives are being built. Try again shortly.');

    shrinkTo(directory, budget - size);
    await build(host, path, wanted);
    // Another build may have finished meanwhile.
    shrinkTo(directory, budget);
  } finally {
    for (const lock of locks) host.locks.unlock(lock);
  }
}
