import type { CommandResult, Feature, Job } from '../../listing/model/job';
import type { VisibleDirectory } from '../../listing/model/listing';
import type { Query } from '../../listing/model/query';
import { applyVisibility } from '../../listing/visible-directory';
import { scan } from '../../listing/scan/scan';
import { hasSettled } from '../../platform/disk/dependencies';
import { lookUp } from '../../platform/engine/arrays';
import { appError, publicError } from '../../platform/errors';
import { inBatches } from '../../platform/scheduler';
import { attachment } from '../../platform/text/http/content-disposition';
import { keyDigest } from '../../platform/text/hashing/digest';
import { segmentsOf } from '../../platform/text/parsing/paths';
import type { ArchiveFormat } from './format';
import { membersOf, sizeOf, type Member } from './members';
import { selectionOf } from './selection';
import { tarFormat } from './tar';
import { writeArchive } from './write';
import { zipFormat } from './zip';

/** The archives in the cache may take this many times `$autols_archive_max_size`. */
const ARCHIVES_KEPT = 4;
const ATTEMPTS = 3;
/** Headers take no more than this per member, plus two copies of its name. */
const MEMBER_OVERHEAD = 2048;

const FORMAT_MAKERS: Record<string, () => ArchiveFormat> = { zip: zipFormat, tar: tarFormat };

export const ARCHIVES: Feature = { commands: { archive: archiveOf } };

/** Builds the archive of a directory in the cache, or finds it there, for nginx to send. */
async function archiveOf(job: Job, first: VisibleDirectory, type: string, query: Query): Promise<CommandResult> {
  const makeFormat = lookUp(FORMAT_MAKERS, type);
  const { keepFile } = job.store;
  if (job.settings.archive === 'off') throw publicError(403, 'Archives are not offered here.');
  if (!makeFormat) throw publicError(400, `The "archive" argument must be ${Object.keys(FORMAT_MAKERS).join(' or ')}.`);
  if (!keepFile)
    throw appError(
      '$autols_archive needs a cache, and "include autols/autols.conf;" in its location for nginx to send from it',
    );
  const folder = segmentsOf(first.directory.uri).pop() ?? 'files';
  let visibleDirectory = first;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    if (attempt > 0) {
      const all = await scan(job, visibleDirectory.directory);
      visibleDirectory = await applyVisibility(job, visibleDirectory.directory, all);
    }
    const top = await selectionOf(job, visibleDirectory, query);
    const members = await membersOf(job, visibleDirectory.directory, top, folder);
    const key = await keyOf(job, type, members);
    const format = makeFormat();
    const size = members.reduce((sum, member) => sum + sizeOf(member) + MEMBER_OVERHEAD + 2 * member.name.length, 0);
    // Many small files can outweigh the limit by their headers alone, and such an archive must still fit.
    const budget = Math.max(ARCHIVES_KEPT * job.settings.archiveMaxSize, 2 * size + 2 ** 18);
    const file = await keepFile({
      key,
      size,
      budget,
      write: (path) => writeArchive(path, members, format, job.scheduler),
    });
    if (file)
      return {
        kind: 'file',
        file,
        mediaType: format.mediaType,
        headers: { 'Content-Disposition': attachment(`${folder}.${type}`), 'X-Robots-Tag': 'noindex' },
      };
  }
  throw publicError(503, 'Files in this directory are changing, so no sound archive could be made. Try again shortly.');
}

/**
 * The same members, unchanged, make the same archive, whoever asks. A file that has only just changed may change again
 * without a new ctime, so an archive made at that moment gets a key that later requests do not use.
 */
async function keyOf(job: Job, type: string, members: Member[]): Promise<string> {
  const now = Date.now();
  const parts = [keyDigest(`${type} ${job.root.realPath}`)];
  await inBatches(job.scheduler, members, (batch) => {
    const facts = batch.map(
      ({ name, stats }) =>
        `${name.toString('hex')} ${stats.ino} ${stats.size} ${stats.ctimeMs}${hasSettled(stats.ctimeMs, now) ? '' : ' new'}`,
    );
    parts.push(keyDigest(facts.join()));
  });
  const digests = await Promise.all(parts);
  return keyDigest(digests.join());
}
