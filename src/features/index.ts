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

// Both lists are in the order of their steps.

export const STATIC_FEATURES: Feature[] = [RULES, DOCUMENTS, THUMBNAILS, CHECKSUMS, DETAILS];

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
