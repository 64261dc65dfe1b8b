// The columns owner, permissions and created. They tell about the server, so they exist only where they are named.
import type { Rows } from '../../listing/model/entries';
import type { Feature, Job } from '../../listing/model/job';
import type { VisibleDirectory } from '../../listing/model/listing';
import type { Stats } from '../../platform/disk/untracked';
import { statEach } from '../../platform/disk/tracked';
import { readTextFile } from '../../platform/disk/text-file';
import { dictionary, type Dictionary } from '../../platform/engine/arrays';
import { messageOf } from '../../platform/errors';

const USERS_FILE = '/etc/passwd';
const MAX_USERS_SIZE = 4 * 2 ** 20;

export const DETAILS: Feature = {
  prepare({ job, visibleDirectory, needs, sortKey, annotators }) {
    let last: { rows: Rows; stats: (Stats | undefined)[] } | undefined;
    const each = (rows: Rows, textOf: (stats: Stats) => string): string[] => {
      if (last?.rows !== rows) last = { rows, stats: statsOf(visibleDirectory, rows.names) };
      return last.stats.map((stats) => (stats ? textOf(stats) : ''));
    };
    const { columns, sort } = job.settings;
    const isShown = (column: 'owner' | 'permissions' | 'created'): boolean =>
      columns.includes(column)
        ? needs.columns === true || sortKey === column
        : sortKey === column && sort?.key === column;

    if (isShown('owner')) {
      const users = usersOf(job);
      annotators.owners = (rows) => each(rows, ({ uid }) => users[uid] ?? String(uid));
    }
    if (isShown('permissions')) annotators.permissions = (rows) => each(rows, ({ mode }) => spelt(mode));
    if (isShown('created')) annotators.births = (rows) => each(rows, (stats) => String(Math.floor(birthOf(stats))));
    return undefined;
  },
};

/** One for each name; a broken link has none. */
function statsOf({ directory, contents }: VisibleDirectory, names: string[]): (Stats | undefined)[] {
  const isSound = (name: string): boolean => contents.known[name]?.isBroken !== true;
  const found = statEach(directory.path, names.filter(isSound));
  let next = 0;
  return names.map((name) => (isSound(name) ? found[next++] : undefined));
}

/** njs cannot ask the system for a name, so users from LDAP and the like keep their number. */
function usersOf({ warn }: Job): Dictionary<string> {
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

/** As `ls -l` does, without the kind of file. */
function spelt(mode: number): string {
  const triples = [2, 1, 0].map((place) => {
    const bits = mode >> (3 * place);
    const isSpecial = (mode >> (9 + place)) & 1;
    const last = (isSpecial ? (place === 0 ? 'Tt' : 'Ss') : '-x')[bits & 1];
    return `${bits & 4 ? 'r' : '-'}${bits & 2 ? 'w' : '-'}${last}`;
  });
  return triples.join('');
}

/** On Linux, njs gives the last change of the inode for the birth. The earliest time known is the best guess. */
function birthOf({ birthtimeMs, ctimeMs, mtimeMs }: Stats): number {
  return Math.min(birthtimeMs || ctimeMs, mtimeMs);
}
