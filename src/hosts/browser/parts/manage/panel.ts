// The panel that shows the uploads. It is drawn a few times a second at most, and has rows only for the uploads that
// matter most, so that thousands of files cost no more than a hundred.
import { formatSize } from '../../../../platform/text/formatting/size';
import { create, findAll, get } from '../../dom';
import { askAboutConflict } from './conflict';
import { describe, leftToRight, phrase } from './phrases';
import { createQueue, mayRetry, type Queue, type State, type Upload } from './queue';
import type { Refresh } from './refresh';

const DRAW_INTERVAL = 150;
const ROWS_AT_A_TIME = 100;
/** If there are too many uploads, those in the earlier of these states get the rows. */
const STATES: State[] = ['sending', 'failed', 'waiting', 'cancelled', 'leftOut', 'skipped', 'done'];

interface Tally {
  /** The uploads that may get a row. What is in a folder that does not exist yet is not among them. */
  listed: Upload[];
  files: number;
  doneFiles: number;
  bytes: number;
  doneBytes: number;
}

const bytesText = (done: number, total: number): string =>
  phrase('bytes', { done: leftToRight(formatSize(done)), total: leftToRight(formatSize(total)) });

/** What has been skipped or left out does not count towards the totals. */
function count(uploads: Upload[], tally: Tally, isListed: boolean): Tally {
  for (const upload of uploads) {
    const { state, children, source } = upload;
    if (isListed && (state !== 'done' || children.length === 0)) tally.listed.push(upload);
    if (state === 'skipped' || state === 'leftOut') continue;
    count(children, tally, isListed && state === 'done');
    if (source.size === undefined) continue;
    tally.files++;
    tally.bytes += source.size;
    tally.doneFiles += Number(state === 'done');
    tally.doneBytes += state === 'done' ? source.size : upload.sentBytes;
  }
  return tally;
}

/** The rows keep the order of the uploads, so that they do not jump about. Only failures move to the top. */
function chooseRows(listed: Upload[], limit: number): Upload[] {
  const chosen = new Set(
    STATES.flatMap((state) => listed.filter((upload) => upload.state === state).slice(0, limit)).slice(0, limit),
  );
  return listed
    .filter((upload) => chosen.has(upload))
    .sort((a, b) => Number(b.state === 'failed') - Number(a.state === 'failed'));
}

function createRow(): HTMLElement {
  const [row, text] = [create('li', {}), create('div', {})];
  text.append(create('bdi', {}), create('small', {}), create('progress', {}));
  row.append(text, create('button', { type: 'button' }));
  return row;
}

/** Text is written only if it has changed, so that a screen reader does not repeat it and a selection of it stays. */
function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

function drawRow(row: HTMLElement, upload: Upload, queue: Queue): void {
  const { state, failure, source, sentBytes } = upload;
  const [name, status, bar, button] = findAll('bdi, small, progress, button', row);
  const path = upload.folder + upload.name + (source.children ? '/' : '');
  const size = source.size ?? 0;
  const isActive = state === 'waiting' || state === 'sending';
  row.className = state === 'done' ? 'done icon-check' : state;
  setText(name, path);
  if (isActive) setText(status, source.file ? bytesText(sentBytes, size) : '');
  else setText(status, state === 'failed' && failure ? describe(failure) : phrase(state));
  bar.hidden = state !== 'sending';
  bar.setAttribute('aria-label', path);
  (bar as HTMLProgressElement).value = sentBytes / (size || 1);
  button.hidden = !isActive && !mayRetry(upload);
  button.className = `tool ${isActive ? 'icon-close' : 'icon-rotate-cw'}`;
  button.title = phrase(isActive ? 'cancel' : 'retry');
  button.setAttribute('aria-label', `${button.title}: ${path}`);
  button.onclick = () => (isActive ? queue.cancel(upload) : queue.retry([upload]));
}

/** Returns the queue that the panel shows. */
export function setUpPanel(mayMkdir: boolean, refresh: Refresh): Queue {
  const panel = get('#uploads');
  const [title, list, actions] = ['h2', 'ul', '.actions'].map((selector) => get(selector, panel));
  const [bar, filesText, totalText] = findAll('.meter > *', panel);
  const [fold, close, more, retry, cancel] = findAll('button', panel);
  const rows = new Map<Upload, HTMLElement>();
  let rowLimit = ROWS_AT_A_TIME;
  let drawTimer = 0;

  const queue = createQueue({
    mayMkdir,
    ask: askAboutConflict,
    onChange,
    onWritten: ({ directory }) => refresh.soon(directory),
  });
  const tally = (): Tally => count(queue.uploads, { listed: [], files: 0, doneFiles: 0, bytes: 0, doneBytes: 0 }, true);
  const askBeforeLeaving = (event: Event): void => event.preventDefault();

  function onChange(): void {
    drawTimer ||= setTimeout(draw, DRAW_INTERVAL);
    // The listener is there only while it is needed, because it keeps a page out of Firefox's back-forward cache.
    if (queue.isBusy()) addEventListener('beforeunload', askBeforeLeaving);
    else removeEventListener('beforeunload', askBeforeLeaving);
  }

  function drawRows(shown: Upload[]): void {
    const kept = new Set(shown);
    for (const [upload, row] of rows) if (!kept.has(upload) && rows.delete(upload)) row.remove();
    let next = list.firstElementChild;
    for (const upload of shown) {
      const row = rows.get(upload) ?? createRow();
      rows.set(upload, row);
      if (row === next) next = row.nextElementSibling;
      else list.insertBefore(row, next);
      drawRow(row, upload, queue);
    }
  }

  function draw(): void {
    drawTimer = 0;
    const { listed, files, doneFiles, bytes, doneBytes } = tally();
    const isBusy = queue.isBusy();
    const focused = panel.contains(document.activeElement) && (document.activeElement as HTMLElement);
    const isIncomplete = listed.some(({ state }) => state === 'failed' || state === 'cancelled');
    panel.hidden = !isBusy && listed.length === 0;
    setText(title, phrase(isBusy ? 'uploading' : isIncomplete ? 'incomplete' : 'finished'));
    setText(filesText, phrase('files', { done: doneFiles, total: files }));
    setText(totalText, bytesText(doneBytes, bytes));
    // Each file counts as some bytes too, so that the bar also moves through many tiny files.
    (bar as HTMLProgressElement).value = (doneBytes + 65536 * doneFiles) / (bytes + 65536 * files || 1);
    drawRows(chooseRows(listed, rowLimit));
    setText(more, `${phrase('more')} (${listed.length - rowLimit})`);
    more.hidden = listed.length <= rowLimit;
    retry.hidden = !listed.some(mayRetry);
    cancel.hidden = !isBusy;
    close.hidden = isBusy;
    actions.hidden = more.hidden && retry.hidden && cancel.hidden;
    // The button that had the focus may have gone or moved.
    if (focused) (focused.offsetParent ? focused : panel).focus({ preventScroll: true });
  }

  fold.onclick = () => fold.setAttribute('aria-expanded', String(!panel.classList.toggle('folded')));
  cancel.onclick = () => queue.cancelAll();
  retry.onclick = () => queue.retry(tally().listed);
  more.onclick = () => {
    rowLimit += ROWS_AT_A_TIME;
    draw();
  };
  close.onclick = () => {
    if (queue.isBusy()) return;
    queue.uploads = [];
    rowLimit = ROWS_AT_A_TIME;
    draw();
    get('#add').focus({ preventScroll: true });
  };
  return queue;
}
