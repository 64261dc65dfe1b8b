// The script of the modern theme. The page is complete without it; it makes sorting and filtering instant, and adds
// the grid and the keys.
import { find } from './dom';
import { linkFormats } from './follow';
import { setUpListing } from './listing';
import { recall, setUpTheme } from './preferences';

recall('theme');
recall('view');
recall('order');

addEventListener('DOMContentLoaded', () => {
  const [theme, filter] = [find('#theme'), find('#filter')];
  if (theme) setUpTheme(theme);
  if (filter) setUpListing(filter as HTMLFormElement);
  else linkFormats();
});
