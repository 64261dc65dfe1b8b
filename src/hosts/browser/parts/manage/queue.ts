// Uploads files and folders, a few at a time. The uploads form a tree, because the server creates no parents: the
// entries of a folder join the queue only once that folder exists.
import { encodeName, isUsableName, numberedName } from './names';
import { ensureDirectory, upload, type Failure, type Outcome } from './server';
import { addSizes, type Source } from './sources';

/** What to do if a name is taken. `keep` keeps both files, by giving the new one a number. */
export type Choice = 'replace' | 'keep' | 'skip';

/** Each state but `waiting`, `sending` and `failed` is also the name of its phrase. */
export type State = 'waiting' | 'sending' | 'done' | 'failed' | 'cancelled' | 'skipped' | 'leftOut';

/** What one drop, paste or pick has in common. */
export interface Batch {
  /** The href of the directory that it was dropped on. */
  directory: string;
  /** The visitor's answer for all names that are taken. */
  choice?: Choice;
}

export interface Upload {
  source: Source;
  batch: Batch;
  /** The href of the directory that it goes into. */
  directory: string;
  /** The path of its folder among the uploaded ones, for display. */
  folder: string;
  /** The name that it gets on the server. */
  name: string;
  children: Upload[];
  state: State;
  sentBytes: number;
  failure?: Failure;
  stopping?: AbortController;
}

export interface Queue {
  mayMkdir: boolean;
  /** The uploads that are in no uploaded folder. */
  uploads: Upload[];
  add(sources: Promise<Source[]>, directory: string, choice?: Choice): Promise<void>;
  isBusy(): boolean;
  cancel(upload: Upload): void;
  cancelAll(): void;
  retry(uploads: Upload[]): void;
}

interface QueueOptions {
  mayMkdir: boolean;
  ask: (upload: Upload) => Promise<Choice>;
  /** Is called whenever a state or the progress changes. */
  onChange: () => void;
  onWritten: (batch: Batch) => void;
}

/** Browsers open six connections to a server, and the page needs some for the list and the viewer. */
const PARALLEL_UPLOADS = 3;
const MAX_COPIES = 1000;

export function createQueue({ mayMkdir, ask, onChange, onWritten }: QueueOptions): Queue {
  const waiting = new Set<Upload>();
  const sending = new Set<Upload>();
  /** These are the drops whose folders are still being read. */
  const reading = new Set<Promise<Source[]>>();

  function toUpload(source: Source, batch: Batch, directory: string, folder: string): Upload {
    const { name } = source;
    const children = (source.children ?? []).map((child) =>
      toUpload(child, batch, `${directory}${encodeName(name)}/`, `${folder}${name}/`),
    );
    return { source, batch, directory, folder, name, children, state: 'waiting', sentBytes: 0 };
  }

  function enqueue(uploads: Upload[]): void {
    for (const item of uploads) {
      item.state = 'waiting';
      waiting.add(item);
    }
    for (const item of waiting) {
      if (sending.size >= PARALLEL_UPLOADS) break;
      waiting.delete(item);
      void run(item);
    }
    onChange();
  }

  /** Ends an upload that is still waiting. */
  function giveUp(item: Upload, state: State, failure?: Failure): void {
    if (waiting.delete(item)) Object.assign(item, { state, failure });
  }

  async function run(item: Upload): Promise<void> {
    sending.add(item);
    item.state = 'sending';
    const { signal } = (item.stopping = new AbortController());
    const failure = (item.failure = await send(item, signal));
    sending.delete(item);
    const state = (item.state = stateAfter(item, signal));
    item.stopping = undefined;
    item.sentBytes = 0;
    // Every further request would fail too, and could make the browser ask for the password again.
    if (failure?.reason === 'loggedOut') for (const other of waiting) giveUp(other, 'failed', failure);
    if (!failure) onWritten(item.batch);
    enqueue(state === 'done' ? item.children : []);
  }

  function stateAfter({ failure, source, folder, name }: Upload, signal: AbortSignal): State {
    if (signal.aborted && (failure || !source.file)) return 'cancelled';
    if (!failure) return 'done';
    if (failure.reason === 'skipped') return 'skipped';
    // Folders hold litter such as .DS_Store, which the visitor has not chosen and probably cannot even see.
    const isLitter = folder !== '' && /^\.|^(?:thumbs\.db|desktop\.ini|Icon\r)$/i.test(name);
    return isLitter && failure.reason === 'name' ? 'leftOut' : 'failed';
  }

  async function send(item: Upload, signal: AbortSignal): Promise<Outcome> {
    const { name, file, failure } = item.source;
    if (failure) return failure;
    if (!isUsableName(name)) return { reason: 'name' };
    if (!file) return mayMkdir ? ensureDirectory(`${item.directory}${encodeName(name)}/`) : { reason: 'folders' };

    const onProgress = (bytes: number): void => {
      item.sentBytes = bytes;
      onChange();
    };
    const sendAs = (newName: string, mayReplace = false): Promise<Outcome> => {
      item.name = newName;
      return upload(item.directory + encodeName(newName), file, { mayReplace, signal, onProgress });
    };
    let outcome = await sendAs(name);
    if (outcome?.reason !== 'exists') return outcome;
    const choice = await ask(item);
    if (choice === 'skip') return { reason: 'skipped' };
    if (choice === 'replace') return sendAs(name, true);
    for (let number = 2; number <= MAX_COPIES && outcome?.reason === 'exists'; number++)
      outcome = await sendAs(numberedName(name, number));
    return outcome;
  }

  const queue: Queue = {
    mayMkdir,
    uploads: [],
    async add(sources, directory, choice) {
      reading.add(sources);
      onChange();
      const batch = { directory, choice };
      const uploads = (await addSizes(await sources)).map((source) => toUpload(source, batch, directory, ''));
      queue.uploads = queue.uploads.concat(uploads);
      const isCancelled = !reading.delete(sources);
      if (isCancelled) for (const item of uploads) item.state = 'cancelled';
      enqueue(isCancelled ? [] : uploads);
    },
    isBusy: () => reading.size + sending.size > 0,
    cancel(item) {
      giveUp(item, 'cancelled');
      item.stopping?.abort();
      onChange();
    },
    cancelAll() {
      reading.clear();
      for (const item of [...waiting, ...sending]) queue.cancel(item);
      onChange();
    },
    retry: (uploads) => enqueue(uploads.filter(mayRetry)),
  };
  return queue;
}

export function mayRetry({ state, source, failure }: Upload): boolean {
  return (state === 'failed' || state === 'cancelled') && !source.failure && failure?.reason !== 'folders';
}
