// The entry point of the modern theme's script. The page is complete without the script, which makes sorting and
// filtering instant and adds the grid view and the keyboard shortcuts.
//
// `npm run generate` bundles it into templates/modern/script.js. Operators have the hashes of the generated scripts in
// their Content-Security-Policy, so any change to the minified output means that they must update it.
import { deferExtras, type Page } from './deferred';
import { all, find } from './dom';
import { linkFormats } from './follow';
import { setUpListing } from './listing';
import { recall, setUpTheme } from './preferences';

// The preferences are restored before the body is parsed, so that the page never flashes in the wrong theme or view.
recall('theme');
recall('view');
recall('order');

addEventListener('DOMContentLoaded', () => {
  const [theme, filter] = [find('#theme'), find('#filter')];
  if (theme) setUpTheme(theme);
  // `setUpListing` replaces `table`. A release page has no table, and keeps this version.
  const page: Page = {
    table: () => {
      throw new Error('autols: this page has no table');
    },
  };
  const withExtras = deferExtras(page);
  for (const button of all('#select, #edit')) {
    button.onclick = () =>
      withExtras((extras) => (button.id === 'edit' ? extras.toggleEditing() : extras.toggleSelecting()));
    button.hidden = false;
  }
  if (filter) setUpListing(filter as HTMLFormElement, page, withExtras);
  else linkFormats(withExtras);
});
