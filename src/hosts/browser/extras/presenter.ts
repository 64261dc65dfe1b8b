// The interfaces between the viewer's dialog and its presenters. A presenter shows one kind of file: text, pictures, or
// films and music.
import type { Page } from '../deferred';
import { create } from '../dom';
import type { Row } from '../rows';

/** What the dialog offers to a presenter. */
export interface Viewer {
  page: Page;
  dialog: HTMLDialogElement;
  /** The element that holds the file. A swipe on it moves to another file, except inside `[data-no-swipe]`. */
  stage: HTMLElement;
  /** Returns the rows that "previous" and "next" step through, in the order shown. */
  rows(): Row[];
  /** Shows a file, and opens the dialog if it is closed. */
  view(row: Row): void;
  /** Moves to the next (1) or the previous (-1) file that `isWanted` accepts. Returns false if there is none. */
  step(direction: number, isWanted?: (row: Row) => boolean): boolean;
  /** Puts the elements on the stage, and the buttons into the top bar. */
  display(elements: HTMLElement[], buttons?: HTMLElement[]): void;
  /** Shows a line of text below the stage, until the visitor moves to another file. */
  remark(text: string): void;
  /** Replaces the file with a download button and the reason why it cannot be shown. */
  fail(reason?: string): void;
}

export interface Presenter {
  /**
   * Shows a file. The signal fires when the visitor moves to another file or closes the dialog; after that, the
   * presenter must leave the dialog alone. If this throws, the dialog says that the file cannot be shown.
   */
  show(row: Row, signal: AbortSignal): void | Promise<void>;
  /** Returns true if it has used the key. The arrow keys that it leaves move to another file. */
  onKey?(event: KeyboardEvent): boolean;
}

/** A deferred part that holds a presenter. */
export interface PresenterPart {
  /** Returns the same presenter on each call. */
  presenterFor(viewer: Viewer): Presenter;
}

/** Returns a part that creates its presenter on first use. */
export function presenterPart(createPresenter: (viewer: Viewer) => Presenter): PresenterPart {
  let presenter: Presenter | undefined;
  return { presenterFor: (viewer) => (presenter ??= createPresenter(viewer)) };
}

/** Creates a large icon of the file's type, for audio and for a file that cannot be shown. */
export function createLargeIcon(row: Row): HTMLElement {
  return create('span', { className: `icon-file emblem ${row.link.classList[0]}` });
}
