// Provides the columns `owner`, `permissions` and `created`. It takes part in `prepare`, where it adds an annotation
// for each. They reveal details of the server, so each exists only where `$autols_columns` or `$autols_sort` names it;
// a visitor's query or a template cannot turn it on.
import type { Rows } from '../../listing/model/entries';
import type { Feature, Job, ListingDraft } from '../../listing/model/job';
import type { VisibleDirectory } from '../../listing/model/listing';
import type { Stats } from '../../platform/disk/untracked';
import { statEach } from '../../platform/disk/tracked';
import { readTextFile } from '../../platform/disk/text-file';
import { dictionary, type Dictionary } from '../../platform/engine/arrays';
import { messageOf } from '../../platform/errors';

const USERS_FILE = '/etc/passwd';
const MAX_USERS_SIZE = 4 * 2 ** 20;

const DETAIL_COLUMNS = ['owner', 'permissions', 'created'];

export const DETAILS: Feature = {
  prepare(draft) {
    const { job, sortKey } = draft;
    if (DETAIL_COLUMNS.includes(sortKey) || job.settings.columns.some((column) => DETAIL_COLUMNS.includes(column)))
      addDetails(draft);
    return undefined;
  },
};

function addDetails({ job, visibleDirectory, needs, sortKey, annotators }: ListingDraft): void {
  'use lazy';
  // The three annotators are called in turn with the same rows, so they share one stat of each entry.
  let lastBatch: { rows: Rows; stats: (Stats | undefined)[] } | undefined;
  const mapStats = (rows: Rows, textOf: (stats: Stats) => string): string[] => {
    if (lastBatch?.rows !== rows) lastBatch = { rows, stats: statEntries(visibleDirectory, rows.names) };
    return lastBatch.stats.map((stats) => (stats ? textOf(stats) : ''));
  };
  const { columns, sort } = job.settings;
  const isShown = (column: 'owner' | 'permissions' | 'created'): boolean =>
    columns.includes(column)
      ? needs.columns === true || sortKey === column
      : sortKey === column && sort?.key === column;

  if (isShown('owner')) {
    const users = readUserNames(job);
    annotators.owners = (rows) => mapStats(rows, ({ uid }) => users[uid] ?? String(uid));
  }
  if (isShown('permissions')) annotators.permissions = (rows) => mapStats(rows, ({ mode }) => formatMode(mode));
  if (isShown('created'))
    annotators.births = (rows) => mapStats(rows, (stats) => String(Math.floor(creationTime(stats))));
}

/** Returns the stats of each name, in the same order. A broken symbolic link gets undefined. */
function statEntries({ directory, contents }: VisibleDirectory, names: string[]): (Stats | undefined)[] {
  const isNotBroken = (name: string): boolean => contents.entryByName[name]?.isBroken !== true;
  const found = statEach(directory.path, names.filter(isNotBroken));
  let next = 0;
  return names.map((name) => (isNotBroken(name) ? found[next++] : undefined));
}

/** Maps user ids to names. njs cannot ask the system for a name, so users from LDAP and the like keep their number. */
function readUserNames({ warn }: Job): Dictionary<string> {
  const users = dictionary<string>();
  try {
    for (const line of readTextFile(USERS_FILE, MAX_USERS_SIZE).split('\n')) {
      const fields = line.split(':');
      if (fields.length > 2) users[fields[2]] ??= fields[0];
    }
  } catch (error) {
    warn(`owners are shown by number: cannot read ${USERS_FILE}: ${messageOf(error)}`);
  }
  return users;
}

/** Formats a mode as `ls -l` does, such as "rwxr-xr-x", without the letter for the file type. */
function formatMode(mode: number): string {
  // The triples are for the owner (2), the group (1) and others (0). Their special bits are setuid, setgid and sticky.
  const triples = [2, 1, 0].map((triple) => {
    const bits = mode >> (3 * triple);
    const isSpecial = (mode >> (9 + triple)) & 1;
    const execute = (isSpecial ? (triple === 0 ? 'Tt' : 'Ss') : '-x')[bits & 1];
    return `${bits & 4 ? 'r' : '-'}${bits & 2 ? 'w' : '-'}${execute}`;
  });
  return triples.join('');
}

/**
 * Guesses when a file was created. On Linux, njs reports the last change of the inode as the birth time, so the
 * earliest known time is the best guess.
 */
function creationTime({ birthtimeMs, ctimeMs, mtimeMs }: Stats): number {
  return Math.min(birthtimeMs || ctimeMs, mtimeMs);
}
