import type { ColumnName } from '../config/settings/choices';
import { typeNames } from './file-types';
import type { Rows } from './model/entries';
import type { Draft } from './model/job';
import type { Listing, Needs } from './model/listing';
import { noteOf } from './scan/entries';

/** Its title is the phrase `column-NAME`. */
interface ColumnRow {
  needs?: keyof Needs;
  /** What it is sorted by: whole numbers, or texts. A template shows these as `Cell`, unless it knows better. */
  values: (rows: Rows, page: Pick<Listing, 'settings' | 'words'>) => (number | string)[];
}

export const COLUMNS: Record<ColumnName, ColumnRow> = {
  name: { values: (rows) => rows.names },
  size: { needs: 'stats', values: (rows) => rows.sizes },
  date: { needs: 'stats', values: (rows) => rows.times },
  type: { values: (rows, { words }) => typeNames(rows, words) },
  description: { needs: 'descriptions', values: (rows) => noteOf(rows, 'descriptions') },
};

/** Whether the page shows the column's values, or is ordered by them. */
export function isWanted(column: ColumnName, { job, needs, sortKey }: Draft): boolean {
  const { needs: need } = COLUMNS[column];
  const isColumn = needs.columns === true && job.settings.columns.includes(column);
  return isColumn || sortKey === column || (need !== undefined && needs[need] === true);
}

/** Without those that would be empty. */
export function columnsOf({ settings, notes }: Listing): ColumnName[] {
  return settings.columns.filter((column) => {
    const { needs = 'stats' } = COLUMNS[column];
    return needs === 'stats' || notes.some((note) => note === needs);
  });
}
