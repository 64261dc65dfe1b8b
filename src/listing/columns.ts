import type { ColumnName } from '../config/settings/choices';
import { typeNames } from './file-types';
import type { Rows } from './model/entries';
import type { Listing, Needs } from './model/listing';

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
  description: { needs: 'descriptions', values: (rows) => rows.descriptions ?? rows.names.map(() => '') },
};
