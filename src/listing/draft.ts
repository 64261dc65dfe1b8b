// The step between hiding and sorting: features prepare the listing, and the query's filters are applied. Archives use
// it too, so that they hold the same entries as the filtered page.
import type { SortKey } from '../config/settings/orders';
import { createCollector } from './filter';
import type { ListingDraft, Job } from './model/job';
import type { NeededData, VisibleDirectory } from './model/listing';
import { hasFilter, type Query } from './model/query';

/** Runs each feature's `prepare` hook, and then filters the entries unless a feature has done so. */
export async function prepareDraft(
  job: Job,
  visibleDirectory: VisibleDirectory,
  query: Query,
  needs: NeededData,
  sortKey: SortKey,
): Promise<ListingDraft> {
  const draft: ListingDraft = {
    job,
    visibleDirectory,
    query,
    needs,
    sortKey,
    contents: visibleDirectory.contents,
    annotators: {},
  };
  for (const feature of job.features) {
    const preparing = feature.prepare?.(draft);
    if (preparing) await preparing;
  }
  if (!draft.isFiltered && hasFilter(query)) {
    const { found, collect } = createCollector(job, query);
    await collect('', draft.contents);
    draft.contents = found;
  }
  return draft;
}
