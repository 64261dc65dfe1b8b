import type { Feature } from '../listing/model/job';
import { ARCHIVES } from './archives';
import { DOCUMENTS } from './documents';
import { LATEST } from './latest';
import { RULES } from './rules';
import { SEARCH, TOTALS } from './search';
import { THUMBNAILS } from './thumbnails';

/** Those that a static build has too, in the order of their steps. */
export const STATIC_FEATURES: Feature[] = [RULES, DOCUMENTS, THUMBNAILS];

export const FEATURES: Feature[] = [...STATIC_FEATURES, TOTALS, SEARCH, ARCHIVES, LATEST];
