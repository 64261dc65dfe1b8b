import { findRecord } from '../cache/find';
import { removeLeftovers, shrinkTo } from '../cache/space';
import { cacheTrouble, prepareFor, writeRecord } from '../cache/store';
import { BUNDLE_VERSION } from '../cache/version.baked';
import { errorCode } from '../disk/read';
import { fault, isFault, refusal } from '../fault';
import type { Job } from '../job';
import { offerOf, type Offer } from '../listing/offer';
import { inBatches } from '../pace';
import type { Host } from '../reply/host';
import type { Page } from '../reply/model';
import type { Request } from '../request/request';
import { scan } from '../scan/scan';
import { readable } from '../text/bytes';
import { keyDigest } from '../text/digest';
import { encodeComponent, oneLine } from '../text/escape';
import { directoryOf, segmentsOf } from '../text/paths';
import type { ArchiveFormat } from './format';
import { membersOf, sizeOf, type Member } from './members';
import { tarFormat } from './tar';
import { writeArchive } from './write';
import { zipFormat } from './zip';

const CONCURRENT_BUILDS = 2;
/** The archives in the cache may take this many times `$autols_archive_max_size`. */
const ARCHIVES_KEPT = 4;
const ATTEMPTS = 3;
/** Headers take no more than this per member, plus two copies of its name. */
const MEMBER_OVERHEAD = 2048;

/** Builds the archive of a directory in the cache, or finds it there, for nginx to send. */
export async function archiveDownload(
  job: Job,
  first: Offer,
  type: string,
  request: Request,
  cache: string | undefined,
  host: Host,
): Promise<Page> {
  if (job.settings.archive === 'off') throw refusal(403, 'Archives are not offered here.');
  if (type !== 'zip' && type !== 'tar') throw refusal(400, 'The "archive" argument must be zip or tar.');
  if (cache === undefined || request.defaultCache === '') {
    throw fault(
      '$autols_archive needs a cache, and "include autols/autols.conf;" in its location for nginx to send from it',
    );
  }
  const folder = segmentsOf(request.uri).pop() ?? 'files';
  let offer = first;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    if (attempt > 0) {
      const all = await scan(job, offer.directory);
      offer = await offerOf(job, offer.directory, all);
    }
    const members = await membersOf(job, offer, folder);
    const key = await keyOf(job, type, members);
    const format = type === 'zip' ? zipFormat() : tarFormat();
    const path = `${cache}/archives/${key}`;
    try {
      await ensureArchive(job, host, path, members, format);
      const record = findRecord(path, '', 0);
      if (!record) continue;
      const head = {
        mediaType: format.mediaType,
        charset: '',
        declaresCharset: false,
        digest: key.slice(0, 32),
        hasEtag: true,
        wayBack: host.wiring().wayBack,
        isDownload: true,
        headers: headersFor(`${folder}.${type}`),
      };
      return { kind: 'page', head, size: record.size, file: path + record.suffix };
    } catch (error) {
      // The cache may be emptied at any time.
      const mayTryAgain = errorCode(error) === 'ENOENT' && attempt < ATTEMPTS - 1;
      if (!mayTryAgain) throw isFault(error) ? error : fault(cacheTrouble(cache, error));
    }
  }
  throw refusal(503, 'Files in this directory are changing, so no sound archive could be made. Try again shortly.');
}

/** The same members, unchanged, make the same archive, whoever asks. */
async function keyOf(job: Job, type: string, members: Member[]): Promise<string> {
  const parts = [keyDigest(`${BUNDLE_VERSION} ${type} ${job.root.realPath}`)];
  await inBatches(job.pace, members, (batch) => {
    const facts = batch.map(({ name, stats }) => `${name.toString('hex')} ${stats.ino} ${stats.size} ${stats.ctimeMs}`);
    parts.push(keyDigest(facts.join()));
  });
  const digests = await Promise.all(parts);
  return keyDigest(digests.join());
}

async function ensureArchive(
  job: Job,
  host: Host,
  path: string,
  members: Member[],
  format: ArchiveFormat,
): Promise<void> {
  const shelf = directoryOf(path);
  const isBuilt = (): boolean => findRecord(path, '', 0) !== undefined;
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

    const size = members.reduce((sum, member) => sum + sizeOf(member) + MEMBER_OVERHEAD + 2 * member.name.length, 0);
    // Many small files can outweigh the limit by their headers alone, and such an archive must still fit.
    const budget = Math.max(ARCHIVES_KEPT * job.settings.archiveMaxSize, 2 * size + 2 ** 18);
    shrinkTo(shelf, budget - size);
    const isWritten = await writeArchive(`${path}-archive`, members, format, job.pace);
    if (isWritten) writeRecord(path, { state: '', expires: 1, suffix: '-archive', details: null });
    // Another build may have finished meanwhile.
    shrinkTo(shelf, budget);
  } finally {
    for (const lock of locks) host.locks.unlock(lock);
  }
}

function headersFor(name: string): Record<string, string> {
  const shown = oneLine(readable(name));
  return {
    'Content-Disposition': `attachment; filename="${shown.replace(/[^\w .-]/g, '_')}"; filename*=UTF-8''${encodeComponent(shown)}`,
    'X-Robots-Tag': 'noindex',
  };
}
