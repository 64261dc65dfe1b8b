import type { ColumnName } from '../config/settings/choices';
import { typeNames } from './file-types';
import type { Rows } from './model/entries';
import type { Draft } from './model/job';
import type { Listing, Needs } from './model/listing';
import { annotationOf } from './scan/entries';

/** Its title is the phrase `column-NAME`. */
interface ColumnRow {
  needs?: keyof Needs;
  /** What it is sorted by: whole numbers, or texts. A template shows these as `Cell`, unless it knows better. */
  values: (rows: Rows, page: Pick<Listing, 'settings' | 'translations'>) => (number | string)[];
}

export const COLUMNS: Record<ColumnName, ColumnRow> = {
  name: { values: (rows) => rows.names },
  size: { needs: 'stats', values: (rows) => rows.sizes },
  date: { needs: 'stats', values: (rows) => rows.times },
  type: { values: (rows, { translations }) => typeNames(rows, translations) },
  description: { needs: 'descriptions', values: (rows) => annotationOf(rows, 'descriptions') },
  checksum: { needs: 'checksums', values: (rows) => checksumParts(rows, 1) },
  owner: { needs: 'owners', values: (rows) => annotationOf(rows, 'owners') },
  permissions: { needs: 'permissions', values: (rows) => annotationOf(rows, 'permissions') },
  created: {
    needs: 'births',
    values: (rows) => annotationOf(rows, 'births').map((time) => (time === '' ? NaN : Number(time))),
  },
};

/** The note is the algorithm, a space and the digest. */
export function checksumParts(rows: Rows, part: 0 | 1): string[] {
  return annotationOf(rows, 'checksums').map((annotation) => annotation && annotation.split(' ')[part]);
}

/** Whether the page shows the column's values, or is ordered by them. */
export function isWanted(column: ColumnName, { job, visibleDirectory, needs, sortKey }: Draft): boolean {
  const { needs: need } = COLUMNS[column];
  const isLaidOut = column === 'checksum' && needs.release === true && visibleDirectory.releaseLayout !== undefined;
  const isColumn = (needs.columns === true || isLaidOut) && job.settings.columns.includes(column);
  return isColumn || sortKey === column || (need !== undefined && needs[need] === true);
}

/** Without those that would be empty. */
export function columnsOf({ settings, annotations }: Listing): ColumnName[] {
  return settings.columns.filter((column) => {
    const { needs = 'stats' } = COLUMNS[column];
    const isEdited = column === 'description' && settings.edit;
    return needs === 'stats' || isEdited || annotations.some((annotation) => annotation === needs);
  });
}
