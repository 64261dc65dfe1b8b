// Two features that walk the tree below the listed directory. Both take part in `prepare`.
//
// TOTALS shows the size of each subdirectory with all that is in it. `$autols_directory_sizes` turns it on.
//
// SEARCH makes `?q=TEXT` find names in subdirectories too. `$autols_search` turns it on. Without it, or with
// `search=off` in the query, the text only filters the directory's own entries.
import { createCollector } from '../../listing/filter';
import type { ListingDraft, Feature } from '../../listing/model/job';
import { scanVisible } from '../../listing/visible-directory';
import { walk, type Walker } from '../../listing/walk';
import { applyTotals, computeTotals } from './totals';

export const TOTALS: Feature = {
  prepare: (draft) =>
    draft.job.settings.directorySizes && (draft.needs.stats || draft.sortKey === 'size') ? addTotals(draft) : undefined,
};

function addTotals({ job, visibleDirectory }: ListingDraft): Promise<void> {
  'use lazy';
  const { settings, root, top, isGuarded } = job;
  // The totals are cached apart from the page. The key has all that decides which files are visible, and so counted.
  const key = JSON.stringify([
    'totals',
    settings,
    root,
    top,
    isGuarded,
    visibleDirectory.directory,
    visibleDirectory.contents.directories,
  ]);
  return job.store
    .remember(key, () => computeTotals(job, visibleDirectory))
    .then((totals) => applyTotals(visibleDirectory, totals));
}

export const SEARCH: Feature = {
  prepare: (draft) =>
    draft.job.settings.search && draft.query.text !== '' && !draft.query.isShallow ? search(draft) : undefined,
};

/** Replaces the draft's entries with the matches from the whole tree, named by their relative paths. */
async function search(draft: ListingDraft): Promise<void> {
  'use lazy';
  const { job, visibleDirectory, query } = draft;
  const { found, collect } = createCollector(job, query);
  const visit: Walker['visit'] = (_, prefix, contents) => collect(prefix, contents);
  const gaps = await walk(job, visibleDirectory.directory, draft.contents, {
    read: (below) => scanVisible(job, below),
    visit,
  });
  // The visitor is told of one gap in the walk. A limit is preferred to a skipped directory.
  const gap = gaps.find(({ isLimit }) => isLimit) ?? gaps.pop();
  draft.contents = found;
  draft.isFiltered = true;
  draft.stoppedEarly = gap && `The search ${gap.isLimit ? 'stopped at' : 'skipped'} ${gap.reason}.`;
}
