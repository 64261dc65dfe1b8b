// Leads clicks and shared addresses to the viewer.
import type { Page, WithExtras } from './deferred';
import { kindOf } from './kinds';

export const VIEW_PREFIX = '#view=';

export function setUpOpening(page: Page, withExtras: WithExtras): void {
  if (!('viewer' in document.body.dataset && 'HTMLDialogElement' in window)) return;
  document.addEventListener('click', (event) => {
    const link = (event.target as Element).closest('a');
    const row = page.table().rows.find((candidate) => candidate.link === link);
    const wantsLink = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
    // Whoever clicks on a web page wants to read it, not its source.
    if (!row || wantsLink || !kindOf(row) || /\.[sx]?html?$/i.test(row.name)) return;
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
