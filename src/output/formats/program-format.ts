// The description of a format for programs. The formats themselves are in index.ts.
import type { Rows } from '../../listing/model/entries';
import type { Listing, ViewRequirements } from '../../listing/model/listing';
import type { Charset } from '../../platform/text/encoding/output-charset';
import type { Column } from '../../platform/text/formatting/columns';

export interface ProgramFormat {
  mediaType: string;
  /** The charset that the format always has. If it is absent, `$autols_charset` applies. */
  charset?: Charset;
  /** Which entries the format lists, in which order, and what data it needs about them. */
  wants: ViewRequirements;
  /** Returns the text before the first row. */
  start: (listing: Listing) => string;
  /** Returns the pieces of a row from left to right. Each is one text for all rows, or one text for each row. */
  columns: (rows: Rows, listing: Listing) => Column[];
  /** The text between two rows. */
  separator?: string;
  /** The text after the last row. */
  end: string;
}
