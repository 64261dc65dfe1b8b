import type { Rows } from '../../listing/model/entries';
import type { Listing, Wants } from '../../listing/model/listing';
import type { Charset } from '../../platform/text/encoding/output-charset';
import type { Column } from '../../platform/text/formatting/columns';

export interface FormatRow {
  mediaType: string;
  /** Whatever `$autols_charset` says. */
  charset?: Charset;
  wants: Wants;
  start: (listing: Listing) => string;
  /** The parts of each row. */
  columns: (rows: Rows, listing: Listing) => Column[];
  separator?: string;
  end: string;
}
