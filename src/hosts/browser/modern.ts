// The script of the modern theme. The page is complete without it; it makes sorting and filtering instant, and adds
// the grid and the keys.
import { deferExtras, type Page } from './deferred';
import { all, find } from './dom';
import { linkFormats } from './follow';
import { setUpListing } from './listing';
import { recall, setUpTheme } from './preferences';

recall('theme');
recall('view');
recall('order');

addEventListener('DOMContentLoaded', () => {
  const [theme, filter] = [find('#theme'), find('#filter')];
  if (theme) setUpTheme(theme);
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
