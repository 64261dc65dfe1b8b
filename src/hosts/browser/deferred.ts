// The viewer, the previews and the selection come in a part of their own, on first use.
import type { Row } from './rows';
import type { Table } from './table';

export interface Page {
  table(): Table;
}

export interface Extras {
  view(row: Row): void;
  /** Shows the file that the address names. */
  follow(): void;
  preview(rows: Row[]): void;
  addCopyButtons(rows: Row[]): void;
  savePlaylist(href: string): Promise<void>;
  toggleEditing(): void;
  toggleSelecting(): void;
  tick(row: Row, isRange: boolean): void;
  /** After other rows have come on show. */
  refresh(): void;
}

declare global {
  interface Window {
    startAutolsExtras?: (page: Page) => Extras;
  }
}

async function load(page: Page): Promise<Extras> {
  const address = document.body.dataset.extras ?? '';
  const reply = await fetch(address);
  // A welcome file that was uploaded since would come from the same address.
  if (reply.ok && (address[0] !== '?' || reply.headers.has('X-Autols-Part')))
    document.body.append(document.createRange().createContextualFragment(await reply.text()));
  if (!window.startAutolsExtras) throw new Error(`autols: cannot load ${address}`);
  return window.startAutolsExtras(page);
}

export type WithExtras = (use: (extras: Extras) => unknown, otherwise?: () => void) => void;

export function deferExtras(page: Page): WithExtras {
  let loading: Promise<Extras> | undefined;
  return (use, otherwise) => {
    (loading ??= load(page)).then(use).catch((error: unknown) => {
      console.error(error);
      if (!window.startAutolsExtras) loading = undefined;
      otherwise?.();
    });
  };
}
