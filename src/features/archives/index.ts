// Lets a visitor download a directory, or selected entries of it, as one zip or tar file. `$autols_archive` turns it
// on: `files` allows a directory's own files, and `tree` its subdirectories too. The feature's only step is the command
// `?archive=zip` or `?archive=tar`.
//
// An archive is not streamed. It is written to a file in the cache, and nginx sends that file. selection.ts decides
// which entries the request asks for, members.ts lists everything below them, and write.ts copies those into the layout
// of zip.ts or tar.ts.
//
// `?archive=members` is answered by list.ts with only the list of members, from which the page makes a large zip
// itself.
import type { CommandResult, Feature, Job } from '../../listing/model/job';
import type { VisibleDirectory } from '../../listing/model/listing';
import type { Query } from '../../listing/model/query';
import { applyVisibility } from '../../listing/visible-directory';
import { scan } from '../../listing/scan/scan';
import { hasSettled } from '../../platform/disk/dependencies';
import { lookUp } from '../../platform/engine/arrays';
import { appError, publicError } from '../../platform/errors';
import { inBatches } from '../../platform/scheduler';
import { SERVER_ZONE } from '../../platform/text/formatting/time';
import { attachmentDisposition } from '../../platform/text/http/content-disposition';
import { keyDigest } from '../../platform/text/hashing/digest';
import { segmentsOf } from '../../platform/text/parsing/paths';
import type { ArchiveFormat } from './format';
import { listMembers } from './list';
import { collectMembers, type DiskMember } from './members';
import { selectEntries } from './selection';
import { tarFormat } from './tar';
import { writeArchive } from './write';
import { zipFormat } from './zip';
import { parseZone, type Zone } from './zone';

/** All archives in the cache together may take this many times `$autols_archive_max_size`. */
const CACHE_BUDGET_FACTOR = 4;
/** How often an archive is attempted before we give up because its files keep changing. */
const MAX_ATTEMPTS = 3;
/** The headers of one member take at most this many bytes, plus two copies of its name. */
const MEMBER_OVERHEAD = 2048;
/** The cache rounds each file up to whole blocks, so a budget needs this many bytes beyond the sizes themselves. */
const BUDGET_SLACK = 2 ** 18;

const NO_OFFSET: Zone = () => 0;

const FORMAT_MAKERS: Record<string, (zone: Zone) => ArchiveFormat<Buffer>> = { zip: zipFormat, tar: tarFormat };

export const ARCHIVES: Feature = { commands: { archive: buildArchive } };

/**
 * Builds the archive of a directory in the cache, or finds it there, for nginx to send. If a file changes while it is
 * copied, the directory is scanned again and the archive is started over.
 */
async function buildArchive(job: Job, firstScan: VisibleDirectory, type: string, query: Query): Promise<CommandResult> {
  'use lazy';
  const makeFormat = lookUp(FORMAT_MAKERS, type);
  const { keepFile } = job.store;
  if (job.settings.archive === 'off') throw publicError(403, 'Archives are not offered here.');
  if (!makeFormat && type !== 'members')
    throw publicError(400, `The "archive" argument must be ${Object.keys(FORMAT_MAKERS).join(' or ')}.`);
  if (!keepFile)
    throw appError(
      '$autols_archive needs a cache, and "include autols/autols.conf;" in its location for nginx to send from it',
    );
  const folder = segmentsOf(firstScan.directory.uri).pop() ?? 'files';
  if (!makeFormat) {
    const selected = await selectEntries(job, firstScan, query);
    return listMembers(job, firstScan.directory, selected, folder);
  }
  const zone = type === 'zip' ? zoneFor(job, query) : NO_OFFSET;
  let visibleDirectory = firstScan;
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    if (attempt > 0) {
      const all = await scan(job, visibleDirectory.directory);
      visibleDirectory = await applyVisibility(job, visibleDirectory.directory, all);
    }
    const selected = await selectEntries(job, visibleDirectory, query);
    const members = await collectMembers(job, visibleDirectory.directory, selected, folder);
    const key = await cacheKeyFor(job, type, members, zone);
    const format = makeFormat(zone);
    const size = members.reduce((sum, member) => sum + member.size + MEMBER_OVERHEAD + 2 * member.name.length, 0);
    // Many small files can outweigh the limit by their headers alone, and such an archive must still fit.
    const budget = Math.max(CACHE_BUDGET_FACTOR * job.settings.archiveMaxSize, 2 * size + BUDGET_SLACK);
    const file = await keepFile({
      key,
      size,
      budget,
      write: (path) => writeArchive(path, members, format, job.scheduler),
    });
    // There is no file if a member changed while it was copied, or if the cache was emptied meanwhile. Both are
    // retried.
    if (file)
      return {
        kind: 'file',
        file,
        mediaType: format.mediaType,
        headers: { 'Content-Disposition': attachmentDisposition(`${folder}.${type}`), 'X-Robots-Tag': 'noindex' },
      };
  }
  throw publicError(503, 'Files in this directory are changing, so no sound archive could be made. Try again shortly.');
}

/**
 * Returns the zone in which the page shows times: the visitor's if its script has sent that, or else the location's.
 */
function zoneFor({ settings }: Job, query: Query): Zone {
  if (query.zone === undefined) return settings.localTime ? (time) => SERVER_ZONE(time * 1000) : NO_OFFSET;
  const zone = parseZone(query.zone);
  if (zone) return zone;
  throw publicError(400, 'The "zone" argument must be the minutes east of UTC, such as 60 or -300.');
}

/**
 * Returns the cache key of an archive. It depends only on the members, their state on disk and the time zone, so
 * visitors who ask for the same files share one archive. A file that has only just changed may change again without
 * getting a new ctime, so an archive made at that moment gets a key that later requests do not use.
 */
async function cacheKeyFor(job: Job, type: string, members: DiskMember[], zone: Zone): Promise<string> {
  const now = Date.now();
  const parts = [keyDigest(`${type} ${job.root.realPath}`)];
  await inBatches(job.scheduler, members, (batch) => {
    const fileStates = batch.map(
      ({ name, mtime, stats }) =>
        `${name.toString('hex')} ${stats.ino} ${stats.size} ${stats.ctimeMs} ${zone(mtime)}${hasSettled(stats.ctimeMs, now) ? '' : ' new'}`,
    );
    parts.push(keyDigest(fileStates.join()));
  });
  const digests = await Promise.all(parts);
  return keyDigest(digests.join());
}
