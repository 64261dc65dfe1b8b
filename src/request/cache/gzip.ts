// Stores a gzip copy of a cached page, so that nginx need not compress the page again for every visitor. The copy is a
// file beside the plain body, with ".gz" added to its name.
//
// A small page is compressed as soon as a client wants it so, which a few hits repay. A large page costs far more in
// JavaScript, and may never be requested again. So its record counts down the hits that nginx compresses, and the page
// is compressed once they have cost about as much as that will.
//
// Without native zlib, a huge page would keep one visitor waiting for seconds. So each request compresses only one
// slice, and adds it to the file. The file always ends in the trailer for the text so far, whose length and checksum
// tell the next request where to go on. The record has the file's time all along, which shows that nobody else has
// changed it, and gets its size once it is complete. Only then is the file sent to visitors.
import { createCrc32 } from '../../platform/compression/crc32';
import { createCompressor } from '../../platform/compression/fflate.lazy';
import { gzipHeader, gzipQuickly, gzipTrailer, sizeWithoutParts, TRAILER_SIZE } from '../../platform/compression/gzip';
import { tryReadFile, tryReadPart, tryStatUntracked } from '../../platform/disk/untracked';
import { writeAtomically } from '../../platform/disk/write';
import { nativeZlib } from '../../platform/engine/zlib';
import { abortsRequest } from '../../platform/errors';
import type { Scheduler } from '../../platform/scheduler';
import { directoryOf } from '../../platform/text/parsing/paths';
import { knownParts } from './known-parts.baked';
import { gzipFileOf, hasIntactGzip, type PageRecord } from './lookup';
import { isIntact, readRecord } from './record';
import { reserveSpace } from './space';
import { logCacheError, updateRecord, type CacheContext } from './write';

/** A page is small if at most this many bytes of it were not compressed during the build. That is about 250 entries. */
const SMALL_PAGE = 48 * 1024;
/** No page is small that is larger than this, whatever it contains. */
const LARGEST_SMALL_PAGE = 2 * SMALL_PAGE;
/** A large page is compressed after this many hits, depending on whether the engine has zlib. */
const HITS_WITH_ZLIB = 8;
const HITS_WITHOUT_ZLIB = 64;
/** One request compresses this many bytes with fflate, which takes it about 0.15 s on njs 0.7.9. */
const SLICE_SIZE = 256 * 1024;
/** The request can pause after each step of this many bytes. */
const STEP_SIZE = 16 * 1024;
/** Compressing a slice with fflate takes at most this many bytes on the built-in engine, besides the file. */
const MEMORY_PER_SLICE = 8 * 2 ** 20;
/** zlib cannot pause, so a page from this size on is compressed at one of its fastest levels. */
const HUGE_PAGE = 2 ** 20;

type GzipState = Pick<PageRecord, 'gzipSize' | 'gzipMtime' | 'hitsUntilGzip'>;

function withoutGzip(hitsUntilGzip: number, unfinishedMtime = 0): GzipState {
  return { gzipSize: 0, gzipMtime: unfinishedMtime, hitsUntilGzip };
}

/**
 * Returns the gzip fields for the record of a page that has just been rendered, after compressing it if it is small and
 * this request takes gzip. `last` is the record that it replaces.
 */
export function gzipStateAfterRender(
  context: CacheContext,
  path: string,
  page: Pick<PageRecord, 'suffix' | 'metadata'>,
  body: Buffer,
  last: PageRecord | undefined,
): GzipState {
  // The suffix is the digest of the body, so whatever was compressed or counted for the last record still holds.
  if (last?.suffix === page.suffix && last.metadata.gzipPolicy)
    return { gzipSize: last.gzipSize, gzipMtime: last.gzipMtime, hitsUntilGzip: last.hitsUntilGzip };
  if (!page.metadata.gzipPolicy) return withoutGzip(0);
  if (!isSmall(body)) return withoutGzip(nativeZlib() ? HITS_WITH_ZLIB : HITS_WITHOUT_ZLIB);
  if (!context.host.takesGzip(page.metadata)) return withoutGzip(0);
  return storeGzip(context, gzipFileOf(path, page), gzipQuickly(body, knownParts()));
}

function isSmall(body: Buffer): boolean {
  const { length } = body;
  return length <= SMALL_PAGE || (length <= LARGEST_SMALL_PAGE && sizeWithoutParts(body, knownParts()) <= SMALL_PAGE);
}

/** Whether the page needs compressing: it has had enough hits for that, or its copy is missing or damaged. */
export function isGzipDue(path: string, record: PageRecord): boolean {
  return record.gzipSize === 0 ? record.hitsUntilGzip === 0 : !hasIntactGzip(path, record);
}

/**
 * Compresses a cached page, or the next slice of it, and updates `record`. It never waits for a lock or for memory, and
 * never fails, since the request can be answered with the plain body.
 */
export async function compressStoredPage(context: CacheContext, path: string, record: PageRecord): Promise<void> {
  'use lazy';
  const { cache, host } = context;
  const lock = `${path}.gz.lock`;
  Object.assign(record, withoutGzip(0));
  host.scheduler.setFailFast(true);
  try {
    if (!host.locks.tryLock(lock)) return;
    // Another worker may have finished the copy after `record` was read.
    const stored = readRecord(path) as PageRecord | undefined;
    if (stored?.suffix !== record.suffix || !isGzipDue(path, stored)) return;
    // After a failure the count starts again, so that not every hit repeats the attempt.
    const unfinishedMtime = stored.gzipSize === 0 ? stored.gzipMtime : 0;
    let state = withoutGzip(HITS_WITHOUT_ZLIB, unfinishedMtime);
    try {
      state = await compress(context, path, record, unfinishedMtime);
    } finally {
      updateRecord(path, record, state);
    }
  } catch (error) {
    // A 503 only means that the memory budget is used up at the moment.
    if (!abortsRequest(error)) logCacheError(host, cache, error);
  } finally {
    host.scheduler.setFailFast(false);
    host.locks.unlock(lock);
  }
}

/** `unfinishedMtime` is the time of the file that an earlier request has begun, or 0. */
async function compress(
  context: CacheContext,
  path: string,
  record: PageRecord,
  unfinishedMtime: number,
): Promise<GzipState> {
  const { scheduler } = context.host;
  const { size } = record;
  const file = gzipFileOf(path, record);
  const readBody = (start: number, length: number): Buffer | undefined =>
    tryReadPart(path + record.suffix, start, length, (stats) => isIntact(stats, record));

  const whole = size <= LARGEST_SMALL_PAGE ? readBody(0, size) : undefined;
  if (whole && isSmall(whole)) return storeGzip(context, file, gzipQuickly(whole, knownParts()));

  const zlib = nativeZlib();
  await scheduler.reserveMemory(zlib ? 3 * size : MEMORY_PER_SLICE + size / 2);
  const progress = readProgress(file, unfinishedMtime, size) ?? { data: gzipHeader(), checksum: 0, done: 0 };
  const end = zlib ? size : Math.min(progress.done + SLICE_SIZE, size);
  const slice = readBody(progress.done, end - progress.done);
  // The body has left the cache, which the request finds out for itself when it tries to send it.
  if (!slice) return withoutGzip(0);

  const crc32 = createCrc32(slice);
  let { checksum } = progress;
  await inSteps(scheduler, slice.length, (from, to) => (checksum = crc32(checksum, from, to)));
  let deflated: Buffer;
  if (zlib) {
    const isHuge = size >= HUGE_PAGE;
    if (isHuge) await scheduler.pause();
    deflated = zlib.deflateRawSync(slice, { level: isHuge ? 2 : 6 });
  } else {
    const compressor = createCompressor();
    await inSteps(scheduler, slice.length, (from, to) => compressor.add(slice.slice(from, to)));
    deflated = compressor.finish(end === size);
  }
  const state = storeGzip(context, file, Buffer.concat([deflated, gzipTrailer(checksum, end)]), progress.data);
  return end === size ? state : withoutGzip(state.hitsUntilGzip, state.gzipMtime);
}

async function inSteps(scheduler: Scheduler, length: number, work: (from: number, to: number) => void): Promise<void> {
  for (let from = 0; from < length; from += STEP_SIZE) {
    work(from, Math.min(from + STEP_SIZE, length));
    if (scheduler.isYieldDue()) await scheduler.yieldIfDue();
  }
}

/** How far earlier requests got: the file without its trailer, and the checksum and length of the text in it. */
interface Progress {
  data: Buffer;
  checksum: number;
  done: number;
}

/**
 * Returns undefined unless the file has the expected time, and ends as an unfinished one does: with a whole slice and
 * an empty stored block.
 */
function readProgress(file: string, mtime: number, size: number): Progress | undefined {
  const bytes = tryStatUntracked(file)?.mtimeMs === mtime ? tryReadFile(file) : undefined;
  const end = (bytes?.length ?? 0) - TRAILER_SIZE;
  if (!bytes || end < 4 || bytes.readUInt32BE(end - 4) !== 0xffff) return undefined;
  const done = bytes.readUInt32LE(end + 4);
  if (done % SLICE_SIZE !== 0 || done >= size) return undefined;
  return { data: bytes.slice(0, end), checksum: bytes.readUInt32LE(end), done };
}

/** Writes the file. `start` is what it had before, which is counted in the cache's size already. */
function storeGzip({ settings }: CacheContext, file: string, added: Buffer, start = Buffer.alloc(0)): GzipState {
  if (!reserveSpace(directoryOf(file), [added.length], settings.cacheMaxSize)) return withoutGzip(HITS_WITHOUT_ZLIB);
  writeAtomically(file, start, added);
  const { size = 0, mtimeMs = 0 } = tryStatUntracked(file) ?? {};
  return { gzipSize: size, gzipMtime: mtimeMs, hitsUntilGzip: 0 };
}
