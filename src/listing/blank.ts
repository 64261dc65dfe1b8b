// An empty listing, for rendering a template when there is no directory to show: error pages and deferred parts.
import type { Job } from './model/job';
import type { Listing } from './model/listing';
import { parseQuery } from './model/query';

export function blankListing({ settings, translations }: Pick<Job, 'settings' | 'translations'>): Listing {
  return {
    settings,
    translations,
    query: parseQuery(''),
    uri: '/',
    batches: [],
    shownCount: 0,
    brokenBytes: 0,
    canLinkToAncestor: () => false,
    entryByName: {},
    directoryCount: 0,
    fileCount: 0,
    order: { key: 'name', isDescending: false },
    pageSize: Infinity,
    annotations: [],
    documents: {},
  };
}
