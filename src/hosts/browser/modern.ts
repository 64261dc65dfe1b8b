// The entry point of the modern theme's script. The page is complete without the script, which makes sorting and
// filtering instant and adds the grid view and the keyboard shortcuts.
//
// `npm run generate` bundles it into templates/modern/script.js. Operators have the hashes of the generated scripts in
// their Content-Security-Policy, and must update it after any change to the minified output. Even renaming a variable
// can cause such a change, because esbuild picks its short names by how often each letter occurs in the source.
// Comments have no effect.
import { deferExtras, type Page } from './deferred';
import { findAll, find } from './dom';
import { updateFormatLinks } from './format-links';
import { setUpListing } from './listing';
import { restore, restoreView, setUpTheme } from './preferences';

// In a page opened as http://user:password@host/, every relative URL has the password too. `fetch` and the history
// refuse such URLs, and a copied link would give the password away. The browser remembers the login without it.
const withoutLogin = document.URL.replace(/^(\w+:\/\/)[^/]*@/, '$1');
if (withoutLogin !== document.URL) location.replace(withoutLogin);

// The preferences are restored before the body is parsed, so that the page never flashes in the wrong theme or view.
restore('theme');
restoreView();
restore('order');

addEventListener('DOMContentLoaded', () => {
  const theme = find('#theme');
  const filter = find('#filter');
  if (theme) setUpTheme(theme);
  // `setUpListing` fills this in.
  const page = {} as Page;
  const withExtras = deferExtras(page);
  for (const button of findAll('#select, #edit')) {
    button.onclick = () =>
      withExtras((extras) => (button.id === 'edit' ? extras.toggleEditing() : extras.toggleSelecting()));
    button.hidden = false;
  }
  for (const button of findAll('#archive button')) {
    button.onclick = (event) => {
      event.preventDefault();
      withExtras(
        (extras) => extras.download((button as HTMLButtonElement).value),
        // Without the extras, the button submits its form.
        () => {
          button.onclick = null;
          button.click();
        },
      );
    };
  }
  if (filter) setUpListing(filter as HTMLFormElement, page, withExtras);
  else updateFormatLinks(withExtras);
  // This does not wait for a first use, because that may be a drop or a paste.
  if (find('#manage')) withExtras((extras) => extras.manage());
});
