// The viewer: a dialog that shows an image, video, audio or text file on top of the listing, and steps through the
// other files. The URL's `#view=` decides what it shows, so that Back, Forward and a shared link all work alike.
//
// Opening the viewer adds one entry to the history, and moving between files replaces that entry. So Back always
// returns to the listing, and closing the dialog goes back too.
import type { Extras, Page } from '../deferred';
import { find, get, rightArrowStep, root } from '../dom';
import { viewerKindOf } from '../viewer-kinds';
import { VIEW_PREFIX } from '../viewer-links';
import { hrefOf, type Row } from '../rows';
import { createContent, createLargeIcon } from './viewer-content';
import { onSwipe } from './swipe';

/** The `history.state` of an entry that the viewer has added, and that therefore has the listing right before it. */
const HISTORY_STATE = 'autols-viewer';

export function setUpViewer(page: Page): Pick<Extras, 'view' | 'follow'> {
  const dialog = get('#viewer') as HTMLDialogElement;
  const [stage, notice, previous, next] = ['.stage', '.remark', '.icon-previous', '.icon-next'].map((selector) =>
    get(selector, dialog),
  );
  const player = (): HTMLMediaElement | null => stage.querySelector('audio, video');
  let current: Row | undefined;
  // This controller is aborted when the visitor leaves the current file, which stops its download.
  let controller = new AbortController();

  /** Returns the rows that "previous" and "next" step through. Subtitles are skipped: they belong to their video. */
  const viewableRows = (): Row[] =>
    page.table().shown.filter((row) => row === current || (viewerKindOf(row) && !/\.vtt$/i.test(row.name)));

  /** Shows a file and records it in the history. */
  function view(row: Row): void {
    history[dialog.open ? 'replaceState' : 'pushState'](HISTORY_STATE, '', VIEW_PREFIX + hrefOf(row));
    showFile(row);
  }

  function showFile(row: Row): void {
    current = row;
    controller.abort();
    controller = new AbortController();
    const { signal } = controller;
    const rows = viewableRows();
    const index = rows.indexOf(row);
    get('h2', dialog).textContent = row.name;
    get('.place', dialog).textContent = index < 0 ? '' : `${index + 1} / ${rows.length}`;
    get('[download]', dialog).setAttribute('href', hrefOf(row));
    previous.setAttribute('aria-disabled', String(index <= 0));
    next.setAttribute('aria-disabled', String(index === rows.length - 1));
    notice.textContent = '';

    const { encoding = '', firstPart = '', cannotShow = '' } = dialog.dataset;
    const onFailure = (): void => {
      if (signal.aborted) return;
      notice.textContent = cannotShow;
      display([createLargeIcon(row)]);
    };
    const onCut = (): void => {
      if (!signal.aborted) notice.textContent = firstPart;
    };
    display(createContent({ row, table: page.table(), encoding, signal, onCut, onFailure }));
    stage.querySelector('audio')?.addEventListener('ended', () => step(1, (other) => viewerKindOf(other) === 'audio'));
  }

  /** Puts the elements into the dialog, and opens it. If one of its buttons has the focus, that button keeps it. */
  function display(elements: HTMLElement[]): void {
    const takesFocus = !dialog.open || stage.contains(document.activeElement);
    stage.replaceChildren(...elements);
    root.classList.add('viewing');
    if (!dialog.open) dialog.showModal();
    if (takesFocus) (find('pre', stage) ?? stage).focus();
  }

  /** Moves to the next (1) or the previous (-1) file that `isWanted` accepts, if there is one. */
  function step(direction: number, isWanted: (row: Row) => boolean = () => true): void {
    const rows = direction > 0 ? viewableRows() : viewableRows().reverse();
    const found = rows.slice(rows.findIndex((row) => row === current) + 1).find(isWanted);
    if (found) view(found);
  }

  /** Makes the viewer match the URL: it shows the file that the URL names, or closes. */
  function follow(): void {
    const requested = location.hash.startsWith(VIEW_PREFIX)
      ? decodeToBytes(location.hash.slice(VIEW_PREFIX.length))
      : undefined;
    const row = requested && page.table().rows.find((candidate) => decodeToBytes(hrefOf(candidate)) === requested);
    if (!row || !viewerKindOf(row)) {
      dialog.close();
    } else if (history.state === HISTORY_STATE) {
      if (row !== current) showFile(row);
    } else {
      // The visitor came by a link straight to this file, so an entry for the listing is put before it for Back.
      history.replaceState(null, '', location.pathname + location.search);
      history.pushState(HISTORY_STATE, '', VIEW_PREFIX + hrefOf(row));
      showFile(row);
    }
  }

  dialog.onclose = () => {
    // The event arrives a moment after the closing, and the dialog may have been opened again by then.
    if (dialog.open) return;
    controller.abort();
    stage.replaceChildren();
    root.classList.remove('viewing');
    current?.link.focus();
    current = undefined;
    if (history.state === HISTORY_STATE) history.back();
  };
  dialog.onkeydown = (event) => {
    const { key, target } = event;
    // A player that has the focus needs the arrow keys for seeking.
    if (event.ctrlKey || event.metaKey || event.altKey || event.shiftKey || target === player()) return;
    if (key === 'ArrowRight' || key === 'ArrowLeft') step(key === 'ArrowRight' ? rightArrowStep() : -rightArrowStep());
    else if (key === ' ' && target === stage) togglePlaying(player());
    else return;
    event.preventDefault();
  };
  get('.icon-close', dialog).onclick = () => dialog.close();
  previous.onclick = () => step(-1);
  next.onclick = () => step(1);
  onSwipe(stage, (direction) => step(direction * rightArrowStep()));
  addEventListener('popstate', follow);
  return { view, follow };
}

function togglePlaying(player: HTMLMediaElement | null): void {
  if (player?.paused) player.play().catch(console.info);
  else player?.pause();
}

/**
 * Decodes percent-escapes to one character per byte. URLs are compared in this form, because a mail or chat program may
 * have encoded a shared link differently.
 */
function decodeToBytes(href: string): string {
  return href.replace(/%([0-9a-f]{2})/gi, (_, digits: string) => String.fromCharCode(parseInt(digits, 16)));
}
