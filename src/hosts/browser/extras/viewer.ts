// The viewer: a dialog that shows an image, video, audio or text file on top of the listing, and steps through the
// other files. The URL's `#view=` decides what it shows, so that Back, Forward and a shared link all work alike.
//
// Opening the viewer adds one entry to the history, and moving between files replaces that entry. So Back always
// returns to the listing, and closing the dialog goes back too.
import type { Extras, Page } from '../deferred';
import { create, find, get, rightArrowStep, root } from '../dom';
import { viewerKindOf, type ViewerKind } from '../viewer-kinds';
import { VIEW_PREFIX } from '../viewer-links';
import { hrefOf, type Row } from '../rows';
import { loadPart } from './load-part';
import { createLargeIcon, type Presenter, type Viewer } from './presenter';
import { revealRow } from './reveal-row';
import { createTextPresenter } from './text-presenter';
import { onSwipe } from './swipe';

/** The `history.state` of an entry that the viewer has added, and that therefore has the listing right before it. */
const HISTORY_STATE = 'autols-viewer';

/** Subtitles are skipped when stepping through the files, because they belong to their video. */
const SUBTITLES = /\.(vtt|srt|ass|ssa)$/i;

export function setUpViewer(page: Page): Pick<Extras, 'view' | 'follow'> {
  const dialog = get('#viewer') as HTMLDialogElement;
  const [stage, tools, notice, previous, next] = ['.stage', '.tools', '.remark', '.icon-previous', '.icon-next'].map(
    (selector) => get(selector, dialog),
  );
  let current: Row | undefined;
  // The presenter of the current file is undefined while its part is loading.
  let presenter: Presenter | undefined;
  // This controller is aborted when the visitor leaves the current file, which stops its download.
  let controller = new AbortController();

  /** Returns the rows that "previous" and "next" step through. */
  const viewableRows = (): Row[] =>
    page.table().shown.filter((row) => row === current || (viewerKindOf(row) && !SUBTITLES.test(row.name)));

  const remark = (text: string): void => void (notice.textContent = text);
  const viewer: Viewer = { page, dialog, stage, rows: viewableRows, view, step, display, remark, fail };
  const textPresenter = createTextPresenter(viewer);

  async function presenterFor(kind: ViewerKind): Promise<Presenter> {
    if (kind === 'text') return textPresenter;
    return (await loadPart(kind === 'image' ? 'photos' : 'player')).presenterFor(viewer);
  }

  /** Shows a file and records it in the history. */
  function view(row: Row): void {
    history[dialog.open ? 'replaceState' : 'pushState'](HISTORY_STATE, '', VIEW_PREFIX + hrefOf(row));
    void showFile(row);
  }

  async function showFile(row: Row): Promise<void> {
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
    remark('');
    presenter = undefined;
    if (!dialog.open) display([]);
    try {
      const loaded = await presenterFor(viewerKindOf(row) ?? 'text');
      if (signal.aborted) return;
      presenter = loaded;
      await presenter.show(row, signal);
    } catch (error) {
      if (signal.aborted) return;
      console.error(error);
      fail();
    }
  }

  function fail(reason = dialog.dataset.cannotShow ?? ''): void {
    if (!current) return;
    remark(reason);
    const [href, textContent] = [hrefOf(current), dialog.dataset.download];
    display([
      createLargeIcon(current),
      create('a', { href, textContent, download: '', className: 'button icon-download' }),
    ]);
  }

  function display(elements: HTMLElement[], buttons: HTMLElement[] = []): void {
    const focused = document.activeElement;
    const takesFocus = !dialog.open || stage.contains(focused);
    setChildren(stage, elements);
    setChildren(tools, buttons);
    root.classList.add('viewing');
    if (!dialog.open) dialog.showModal();
    // A button that has the focus keeps it, unless it has just been removed.
    if (takesFocus || !dialog.contains(document.activeElement)) (find('[tabindex="0"]', stage) ?? stage).focus();
  }

  /** Moves to the next (1) or the previous (-1) file that `isWanted` accepts, if there is one. */
  function step(direction: number, isWanted: (row: Row) => boolean = () => true): boolean {
    const rows = direction > 0 ? viewableRows() : viewableRows().reverse();
    const found = rows.slice(rows.findIndex((row) => row === current) + 1).find(isWanted);
    if (found) view(found);
    return found !== undefined;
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
      if (row !== current) void showFile(row);
    } else {
      // The visitor came by a link straight to this file, so an entry for the listing is put before it for Back.
      history.replaceState(null, '', location.pathname + location.search);
      history.pushState(HISTORY_STATE, '', VIEW_PREFIX + hrefOf(row));
      void showFile(row);
    }
  }

  dialog.onclose = () => {
    // The event arrives a moment after the closing, and the dialog may have been opened again by then.
    if (dialog.open) return;
    controller.abort();
    stage.replaceChildren();
    tools.replaceChildren();
    root.classList.remove('viewing');
    const row = current;
    current = presenter = undefined;
    if (row) {
      row.link.focus({ preventScroll: true });
      revealRow(row);
    }
    if (history.state !== HISTORY_STATE) return;
    // Going back scrolls the listing to where it was when the viewer opened.
    if (row) addEventListener('popstate', () => revealRow(row), { once: true });
    history.back();
  };
  dialog.onkeydown = (event) => {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented) return;
    if (presenter?.onKey?.(event)) {
      event.preventDefault();
    } else if (key === 'ArrowRight' || key === 'ArrowLeft') {
      event.preventDefault();
      step(key === 'ArrowRight' ? rightArrowStep() : -rightArrowStep());
    }
  };
  get('.icon-close', dialog).onclick = () => dialog.close();
  previous.onclick = () => step(-1);
  next.onclick = () => step(1);
  onSwipe(stage, (direction) => step(direction * rightArrowStep()));
  addEventListener('popstate', follow);
  return { view, follow };
}

/** Leaves the children alone if they are the same, because removing an element would reset its focus and its state. */
function setChildren(parent: HTMLElement, children: HTMLElement[]): void {
  const isSame =
    parent.children.length === children.length && children.every((child, at) => parent.children[at] === child);
  if (!isSame) parent.replaceChildren(...children);
}

/**
 * Decodes percent-escapes to one character per byte. URLs are compared in this form, because a mail or chat program may
 * have encoded a shared link differently.
 */
function decodeToBytes(href: string): string {
  return href.replace(/%([0-9a-f]{2})/gi, (_, digits: string) => String.fromCharCode(parseInt(digits, 16)));
}
