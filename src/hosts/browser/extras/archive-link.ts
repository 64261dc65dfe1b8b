// Starts the download of an archive, and builds the query for one of the selected rows. The whole selection has to fit
// into a URL, because nginx sends no file in answer to a POST, and such a download could not be resumed.
import { MAX_TAGS, tagOf } from '../../../platform/text/hashing/name-tag';
import { get } from '../dom';
import { hrefOf, type Row } from '../rows';
import type { Table } from '../table';
import { loadPart } from './load-part';

/** The names are spelled out up to this length, which any server and proxy accepts in a URL. */
const MAX_NAMES_LENGTH = 2000;

/** Downloads an archive of what the query arguments select, which by default is all that the page shows. */
export async function downloadArchive(type: string, query = shownArguments()): Promise<void> {
  await (await loadPart('zip')).download(type, query);
}

/**
 * Returns the query arguments for an archive of just these rows, or undefined if there are too many. It uses the first
 * of three forms that fits: the names, a short hash (tag) of each name, or, if exactly the shown rows are selected, the
 * filter that shows them.
 */
export function archiveArguments(selected: Row[], table: Table, isAllShown: boolean): string | undefined {
  const hrefs = selected.map((row) => hrefOf(row).replace(/\/$/, ''));
  const names = hrefs.map((href) => `name=${href}`).join('&');
  // The arguments that produced this page are repeated, because the server looks for the names among the same rows.
  const pageArguments = hiddenFieldArguments(get('#sort', table.element));
  if (names.length <= MAX_NAMES_LENGTH) return [...pageArguments, names].join('&');
  if (hrefs.length <= MAX_TAGS) return [...pageArguments, `pick=${hrefs.map(tagOf).join('')}`].join('&');
  return isAllShown && !table.isPaged ? shownArguments() : undefined;
}

function shownArguments(): string {
  return hiddenFieldArguments(get('#archive')).join('&');
}

/** Returns the hidden fields of a form as `name=value` query arguments. */
function hiddenFieldArguments(form: HTMLElement): string[] {
  return [...form.querySelectorAll<HTMLInputElement>('[type=hidden]')].map(
    ({ name, value }) => `${name}=${encodeURIComponent(value)}`,
  );
}
