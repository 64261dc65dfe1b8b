// What takes a walk of the tree below a listing: finding names, and adding up sizes.
import { collector } from '../../listing/filter';
import type { Draft, Feature } from '../../listing/model/job';
import { scanVisible } from '../../listing/visible-directory';
import { walk, type Walker } from '../../listing/walk';
import { applyTotals, totalsOf } from './totals';

export const TOTALS: Feature = {
  prepare({ job, visibleDirectory, needs, sortKey }) {
    if (!job.settings.directorySizes || !(needs.stats || sortKey === 'size')) return undefined;
    const { settings, root, top, isGuarded } = job;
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
      .remember(key, () => totalsOf(job, visibleDirectory))
      .then((totals) => applyTotals(visibleDirectory, totals));
  },
};

export const SEARCH: Feature = {
  prepare: (draft) =>
    draft.job.settings.search && draft.query.text !== '' && !draft.query.isShallow ? search(draft) : undefined,
};

async function search(draft: Draft): Promise<void> {
  const { job, visibleDirectory, query } = draft;
  const { found, collect } = collector(job, query);
  const visit: Walker['visit'] = (_, prefix, contents) => collect(prefix, contents);
  const gaps = await walk(job, visibleDirectory.directory, draft.contents, {
    read: (below) => scanVisible(job, below),
    visit,
  });
  const gap = gaps.find(({ isLimit }) => isLimit) ?? gaps.pop();
  draft.contents = found;
  draft.isFiltered = true;
  draft.stoppedEarly = gap && `The search ${gap.isLimit ? 'stopped at' : 'skipped'} ${gap.reason}.`;
}
