// The dialog of a download, which shows its progress, its questions and why it failed. Closing it cancels the download.
import { formatSize } from '../../../../platform/text/formatting/size';
import { create, findAll, formatPhrase, get } from '../../dom';
import { readable, type Reason, type RemoteMember } from './members';

export interface Failure {
  member: RemoteMember;
  reason: Reason;
}

interface Amount {
  bytes: number;
  files: number;
}

/** The names of the buttons in zip.html. */
type Button = 'cancel' | 'close' | 'zip' | 'save' | 'retry' | 'skip';

export interface Dialog {
  /** Fires when the visitor cancels. */
  signal: AbortSignal;
  setTitle(title: string): void;
  /** Adds the largest size that this browser can make to what `work` says. */
  stateLimit(limit: number): void;
  /** Shows that the zip is being made. */
  work(): void;
  showProgress(done: Amount, total: Amount): void;
  /** Shows the phrase of this name, and returns the button that the visitor chose. Throws if they cancel. */
  ask(phrase: string, choices: Button[], failures?: Failure[]): Promise<Button>;
  finish(leftOut: Failure[]): void;
  refuseSize(size: number, limit: number): void;
  fail(reason: Reason): void;
  close(): void;
}

/** A download that starts within this many milliseconds needs no dialog. */
const OPEN_DELAY = 400;
const PROGRESS_INTERVAL = 100;

/** The marks keep a size such as "5 MiB" in order within a right-to-left sentence. */
const sizeText = (size: number): string => `\u2066${formatSize(size)}\u2069`;

export function openDialog(): Dialog {
  const element = get('#download') as HTMLDialogElement;
  const [title, message, meter, list] = ['h2', '.message', '.meter', 'ul'].map((selector) => get(selector, element));
  const [bytesText, filesText] = findAll('span', meter);
  const bar = get('progress', meter) as HTMLProgressElement;
  const buttons = [...element.querySelectorAll('button')];
  const phrases = element.dataset;
  const cancelling = new AbortController();
  const { signal } = cancelling;
  let limitText = '';
  let progressTimer = 0;

  const open = (): void => {
    if (!element.open && !signal.aborted) element.showModal();
  };
  const opening = setTimeout(open, OPEN_DELAY);

  function close(): void {
    clearTimeout(opening);
    cancelling.abort();
    element.close();
  }

  function describe(reason: Reason): string {
    if (typeof reason === 'object') return reason.text;
    return typeof reason === 'number' ? (phrases[`status${reason}`] ?? `HTTP ${reason}`) : (phrases[reason] ?? '');
  }

  function render(text: string | undefined, shown: Button[], hasMeter: boolean, failures: Failure[] = []): void {
    message.textContent = text ?? '';
    meter.hidden = !hasMeter;
    list.hidden = failures.length === 0;
    list.replaceChildren();
    for (const { member, reason } of failures) {
      const item = list.appendChild(create('li', {}));
      item.append(
        create('bdi', { textContent: readable(member.href) }),
        create('small', { textContent: describe(reason) }),
      );
    }
    for (const button of buttons) button.hidden = !shown.includes(button.name as Button);
  }

  /** Opens the dialog at once. The focus goes to the dialog itself, so that a stray Enter cancels nothing. */
  function show(...contents: Parameters<typeof render>): void {
    render(...contents);
    open();
    element.focus();
  }

  title.textContent = phrases.title ?? '';
  bytesText.textContent = filesText.textContent = '';
  bar.removeAttribute('value');
  render(phrases.preparing, ['cancel'], true);
  element.oncancel = get('[name=cancel]', element).onclick = get('[name=close]', element).onclick = close;

  return {
    signal,
    close,
    setTitle(text) {
      title.textContent = text;
    },
    stateLimit(limit) {
      limitText = formatPhrase(phrases.limit, { limit: sizeText(limit) });
    },
    work: () => show(`${phrases.keepOpen ?? ''} ${limitText}`, ['cancel'], true),
    showProgress(done, total) {
      const draw = (): void => {
        progressTimer = 0;
        bytesText.textContent = formatPhrase(phrases.bytes, {
          done: sizeText(done.bytes),
          total: sizeText(total.bytes),
        });
        filesText.textContent = formatPhrase(phrases.files, { done: done.files, total: total.files });
        // Each file counts as some bytes too, so that the bar also moves through many tiny files.
        const weight = ({ bytes, files }: Amount): number => 1 + bytes + 65536 * files;
        bar.value = weight(done) / weight(total);
      };
      progressTimer ||= setTimeout(draw, PROGRESS_INTERVAL);
    },
    ask: (phrase, choices, failures) =>
      new Promise((resolve, reject) => {
        signal.throwIfAborted();
        signal.addEventListener('abort', () => reject(signal.reason as Error));
        show(phrases[phrase], ['cancel', ...choices], false, failures);
        for (const choice of choices) get(`[name=${choice}]`, element).onclick = () => resolve(choice);
        get(`[name=${choices[0]}]`, element).focus();
      }),
    finish: (leftOut) => show(leftOut.length > 0 ? phrases.incomplete : phrases.ready, ['close'], false, leftOut),
    refuseSize(size, limit) {
      const values = { size: sizeText(size), limit: sizeText(limit) };
      show(formatPhrase(`${phrases.limit ?? ''} ${phrases.tooLarge ?? ''}`, values), ['close'], false);
    },
    fail(reason) {
      title.textContent = phrases.error ?? '';
      show(describe(reason), ['close'], false);
    },
  };
}
