import type { ColumnName } from '../config/settings/choices';
import { typeNames } from './file-types';
import type { Rows } from './model/entries';
import type { Needs } from './model/listing';

interface ColumnRow {
  title: string;
  needs?: keyof Needs;
  /** What it is sorted by: whole numbers, or texts. A template shows these as `Cell`, unless it knows better. */
  values: (rows: Rows) => (number | string)[];
}

export const COLUMNS: Record<ColumnName, ColumnRow> = {
  name: { title: 'Name', values: (rows) => rows.names },
  size: { title: 'Size', needs: 'stats', values: (rows) => rows.sizes },
  date: { title: 'Modified', needs: 'stats', values: (rows) => rows.times },
  type: { title: 'Type', values: typeNames },
  description: {
    title: 'Description',
    needs: 'descriptions',
    values: (rows) => rows.descriptions ?? rows.names.map(() => ''),
  },
};
