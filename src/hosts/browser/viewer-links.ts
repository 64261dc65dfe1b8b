// Opens the viewer when a file is clicked, or when the URL names one. The viewer itself is loaded on first use.
import type { Page, WithExtras } from './deferred';
import { viewerKindOf } from './viewer-kinds';

/** While the viewer is open, the URL ends in this prefix and the relative URL of the file. */
export const VIEW_PREFIX = '#view=';

export function setUpViewerLinks(page: Page, withExtras: WithExtras): void {
  if (!('viewer' in document.body.dataset && 'HTMLDialogElement' in window)) return;
  document.addEventListener('click', (event) => {
    const link = (event.target as Element).closest('a');
    const row = page.table().rows.find((candidate) => candidate.link === link);
    // A click with a modifier key keeps its usual meaning, such as opening a new tab.
    const hasModifier = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
    // A click on an HTML file follows the link, because the viewer would show only its source.
    if (!row || hasModifier || !viewerKindOf(row) || /\.[sx]?html?$/i.test(row.name)) return;
    event.preventDefault();
    withExtras(
      (extras) => extras.view(row),
      () => location.assign(row.link.href),
    );
  });
  const follow = (): void => {
    if (location.hash.startsWith(VIEW_PREFIX)) withExtras((extras) => extras.follow());
  };
  addEventListener('hashchange', follow);
  follow();
}
