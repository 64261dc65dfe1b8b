// Files that a feature builds for download, such as archives.
import type { KeptFile, WantedFile } from '../../listing/model/job';
import { peek } from '../../platform/disk/calls';
import { fault, isFault, refusal } from '../../platform/fault';
import { keyDigest } from '../../platform/text/digest';
import { directoryOf } from '../../platform/text/paths';
import type { Host } from '../model/host';
import { isIntact, readRecord, type CacheRecord } from './record';
import { removeLeftovers, shrinkTo } from './space';
import { cacheTrouble, describeBody, prepareFor, wasEmptied, writeRecord } from './store';
import { BUNDLE_VERSION } from './version.baked';

const CONCURRENT_BUILDS = 2;

export async function keepFile(cache: string, host: Host, wanted: WantedFile): Promise<KeptFile | undefined> {
  const name = await keyDigest(BUNDLE_VERSION + wanted.key);
  const path = `${cache}/archives/${name}`;
  try {
    await ensureBuilt(host, path, wanted);
  } catch (error) {
    if (!wasEmptied(cache, error)) throw isFault(error) ? error : fault(cacheTrouble(cache, error));
  }
  const record = recordOfFile(path);
  return record && { path: path + record.suffix, size: record.size, digest: name.slice(0, 32) };
}

function recordOfFile(path: string): CacheRecord | undefined {
  const record = readRecord(path) as CacheRecord | undefined;
  return record && isIntact(peek(path + record.suffix, true), record) ? record : undefined;
}

async function ensureBuilt(host: Host, path: string, wanted: WantedFile): Promise<void> {
  const { size, budget } = wanted;
  const shelf = directoryOf(path);
  const isBuilt = (): boolean => recordOfFile(path) !== undefined;
  const slots: string[] = [];
  while (slots.length < CONCURRENT_BUILDS) slots.push(`${shelf}build-${slots.length}.lock`);
  const locks = [`${path}.lock`, ...slots];

  prepareFor(path);
  try {
    const mayGoOn = await host.pace.waitUntil(() => isBuilt() || host.locks.tryLock(locks[0]));
    removeLeftovers(shelf);
    if (isBuilt()) return;
    const hasSlot = mayGoOn && (await host.pace.waitUntil(() => slots.some((slot) => host.locks.tryLock(slot))));
    if (!hasSlot) throw refusal(503, 'Other archives are being built. Try again shortly.');

    shrinkTo(shelf, budget - size);
    const isWritten = await wanted.write(`${path}-archive`);
    if (isWritten) writeRecord(path, describeBody(path, '-archive'), Buffer.from(''));
    // Another build may have finished meanwhile.
    shrinkTo(shelf, budget);
  } finally {
    for (const lock of locks) host.locks.unlock(lock);
  }
}
