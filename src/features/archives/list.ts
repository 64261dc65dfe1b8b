// Answers `?archive=members` with what an archive would contain, so that the page can make the zip from the plain
// files.
//
// No file is read and nothing is written, so the limits on an archive's size and entries do not apply. Those of the
// walk do, as for a search.
import type { Contents, Directory } from '../../listing/model/entries';
import type { CommandResult, Job } from '../../listing/model/job';
import { encodePath, PATH } from '../../platform/text/escaping/escape';
import { SERVER_ZONE } from '../../platform/text/formatting/time';
import { LIST_HEADER } from './list-format';
import { archivedMode, archivedName, mtimeSeconds, visitMembers } from './members';

/** Writes a `MemberList`. It is put together as text, which takes far less memory than an array for each member. */
export async function listMembers(
  job: Job,
  directory: Directory,
  selected: Contents,
  folder: string,
): Promise<CommandResult> {
  'use lazy';
  const { archiveMaxSize, archiveMaxEntries, localTime, timeFormat } = job.settings;
  const folderHasBackslash = folder.includes('\\');
  const rows: string[] = [];
  let totalSize = 0;
  await visitMembers(job, directory, selected, (relativePath, isFile, stats) => {
    // Percent-encoding keeps bytes that are not UTF-8, and leaves nothing that JSON would have to escape.
    const href = PATH.needs.test(relativePath) ? encodePath(relativePath) : relativePath;
    const size = isFile ? stats.size : 0;
    const offset = localTime ? SERVER_ZONE(stats.mtimeMs) : 0;
    const mayBeRenamed = folderHasBackslash || relativePath.includes('\\');
    const name = mayBeRenamed ? `,"${encodePath(archivedName(folder, relativePath))}"` : '';
    rows.push(`["${href}",${size},${mtimeSeconds(stats)},${archivedMode(isFile, stats)},${offset || 0}${name}]`);
    totalSize += size;
  });
  const isWithinLimits = totalSize <= archiveMaxSize && rows.length <= archiveMaxEntries;
  const hasFixedTimes = localTime || timeFormat.source !== '';
  const start = `{"folder":"${encodePath(folder)}","isWithinLimits":${isWithinLimits},"hasFixedTimes":${hasFixedTimes}`;
  return {
    kind: 'bytes',
    body: Buffer.from(`${start},"members":[\n${rows.join(',\n')}\n]}\n`),
    mediaType: 'application/json',
    headers: { [LIST_HEADER]: '1', 'Cache-Control': 'private, no-cache', 'X-Robots-Tag': 'noindex' },
  };
}
