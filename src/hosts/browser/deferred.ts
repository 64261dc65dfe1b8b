// Loads the "extras" of the modern theme on first use: the viewer, previews, selection, editor, copy buttons and
// playlist download. Most visitors need none of them, so they are a deferred part (see output/part.ts) rather than part
// of every page.
//
// The part is HTML with an inline script, built from extras.ts. Inserting it into the page runs that script, which
// defines `window.startAutolsExtras`. The two scripts are bundled separately and share no state, so they talk only
// through the interfaces `Page` and `Extras`.
import type { Row } from './rows';
import type { Table } from './table';

/** What the page's script offers to the extras. A release page has no table, and so offers neither function. */
export interface Page {
  /** Returns the current table. It is replaced whenever rows are fetched from the server, so do not keep it. */
  table(): Table;
  /** Replaces the table with that of a newly fetched copy of the page, and applies the visitor's order and filter. */
  show(fetched: Document): void;
}

/** What the extras offer to the page's script. */
export interface Extras {
  /** Opens a file in the viewer. */
  view(row: Row): void;
  /** Shows the file that the URL's `#view=` names, or closes the viewer if it names none. */
  follow(): void;
  /** Gives these rows preview images in the grid, once they come near the viewport. */
  preview(rows: Row[]): void;
  addCopyButtons(rows: Row[]): void;
  savePlaylist(href: string): Promise<void>;
  /** Downloads what the page shows as an archive of this type, `zip` or `tar`. */
  download(type: string): Promise<void>;
  /** Loads and starts the part for uploading, renaming and deleting. */
  manage(): Promise<void>;
  toggleEditing(): void;
  toggleSelecting(): void;
  /** Toggles the checkbox of a row. With `isRange`, it selects all rows from the last toggled one to this one. */
  tick(row: Row, isRange: boolean): void;
  /** Updates the checkboxes and the selection bar after the shown rows have changed. */
  refresh(): void;
}

declare global {
  interface Window {
    startAutolsExtras?: (page: Page) => Extras;
  }
}

/** Fetches a deferred part. Its script runs when the result is inserted into the page. */
export async function fetchPart(url: string): Promise<DocumentFragment> {
  const reply = await fetch(url);
  // A `?part=` URL is that of the directory, so an index.html that was uploaded after this page loaded would answer it.
  // Only a real part has the header, and nothing else may be run. In a static build, the part is a plain file.
  const isPart = reply.ok && (url[0] !== '?' || reply.headers.has('X-Autols-Part'));
  return document.createRange().createContextualFragment(isPart ? await reply.text() : '');
}

async function loadExtras(page: Page): Promise<Extras> {
  const url = document.body.dataset.extras ?? '';
  document.body.append(await fetchPart(url));
  if (!window.startAutolsExtras) throw new Error(`autols: cannot load ${url}`);
  return window.startAutolsExtras(page);
}

/** Calls `use` once the extras have loaded. If loading or `use` fails, it logs the error and calls `fallback`. */
export type WithExtras = (use: (extras: Extras) => unknown, fallback?: () => void) => void;

export function deferExtras(page: Page): WithExtras {
  let loading: Promise<Extras> | undefined;
  return (use, fallback) => {
    (loading ??= loadExtras(page)).then(use).catch((error: unknown) => {
      console.error(error);
      // A failed download is tried again on the next use.
      if (!window.startAutolsExtras) loading = undefined;
      fallback?.();
    });
  };
}
