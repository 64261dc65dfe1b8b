// Lists the optional features. Each is a `Feature` (see listing/model/job.ts), whose steps the listing code calls.
//
// At each step the features run in the order of these lists, and the order matters: SEARCH replaces the entries with
// its matches, so CHECKSUMS must come after it to cover them, and TOTALS before it.
import type { Feature } from '../listing/model/job';
import { ARCHIVES } from './archives';
import { CHECKSUMS } from './checksums';
import { DETAILS } from './details';
import { DOCUMENTS } from './documents';
import { EDITING } from './editing';
import { LATEST } from './latest';
import { RULES } from './rules';
import { SEARCH, TOTALS } from './search';
import { THUMBNAILS } from './thumbnails';

/** The features of `autols build`. The others need a server, except for totals, which the build adds up itself. */
export const STATIC_FEATURES: Feature[] = [RULES, DOCUMENTS, THUMBNAILS, CHECKSUMS, DETAILS];

/** The features of the nginx module. */
export const FEATURES: Feature[] = [
  RULES,
  DOCUMENTS,
  TOTALS,
  SEARCH,
  THUMBNAILS,
  CHECKSUMS,
  DETAILS,
  ARCHIVES,
  LATEST,
  EDITING,
];
