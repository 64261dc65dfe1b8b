// Sends the requests that write, and turns each reply into success or a reason that the page has a phrase for. The
// server's side is in request/manage/.
import { get } from '../../dom';

export interface Failure {
  /** The name of a phrase in manage.html. */
  reason: string;
  status?: number;
  /** The largest size that the server accepts, as it has written it. */
  limit?: string;
}

/** A request that has succeeded has no failure. */
export type Outcome = Failure | undefined;

/** Firefox can report a connection that was closed without a word as a reply without headers. That counts too. */
const DISCONNECTED: Failure = { reason: 'disconnected' };

/** The phrase for each reason in request/manage/model.ts. */
const REASONS: Partial<Record<string, string>> = {
  invalid: 'name',
  'not-allowed': 'notAllowed',
  'other-site': 'notAllowed',
  name: 'name',
  contents: 'contents',
  'too-many': 'tooMany',
  'other-disk': 'notWritable',
  'not-writable': 'notWritable',
  missing: 'missing',
  'no-parent': 'missing',
  exists: 'exists',
  changed: 'failed',
  'too-large': 'tooLarge',
  failed: 'failed',
  'disk-full': 'diskFull',
};

/** These are the refusals of nginx itself, or of a proxy. */
const STATUS_REASONS: Partial<Record<number, string>> = {
  401: 'loggedOut',
  403: 'notAllowed',
  404: 'missing',
  405: 'notAllowed',
  413: 'tooLarge',
  414: 'name',
  502: 'disconnected',
  504: 'disconnected',
  507: 'diskFull',
};

/** `refusal` is the header `Autols-Refusal`. A redirect has the status 0. */
export function outcomeOf(status: number, refusal: string | null, body: string): Outcome {
  if (refusal) return { reason: REASONS[refusal] ?? 'failed', status, limit: /The limit is (.+)\./.exec(body)?.[1] };
  if (status === 201 || status === 204) return undefined;
  // The dav module never answers with a page or a redirect, but a login in front of it does.
  return { reason: status < 400 ? 'loggedOut' : (STATUS_REASONS[status] ?? 'failed'), status };
}

async function send(method: string, href: string, options: RequestInit = {}): Promise<Outcome> {
  try {
    const reply = await fetch(`./${href}`, { ...options, method, redirect: 'manual', cache: 'no-store' });
    if (reply.type === 'basic' && [...reply.headers].length === 0) return DISCONNECTED;
    return outcomeOf(reply.status, reply.headers.get('Autols-Refusal'), await reply.text());
  } catch (error) {
    if (!options.signal?.aborted) console.error(error);
    return DISCONNECTED;
  }
}

/** Returns the path that the server has for an href. Behind a proxy, that is not the path in the browser's address. */
export function serverPath(href: string): string {
  return new URL(`./${href}`, `http://server${get('#manage').dataset.uri ?? ''}`).pathname;
}

export const makeDirectory = (href: string): Promise<Outcome> => send('MKCOL', href);
export const remove = (href: string): Promise<Outcome> => send('DELETE', href);
export const move = (href: string, to: string): Promise<Outcome> =>
  send('MOVE', href, { headers: { Destination: serverPath(to), Overwrite: 'F' } });

/** Makes a directory unless there is one. A file of the same name is a failure. */
export async function ensureDirectory(href: string): Promise<Outcome> {
  const failure = await makeDirectory(href);
  if (failure?.reason !== 'exists') return failure;
  return (await send('HEAD', href))?.status === 404 ? failure : undefined;
}

/** A file up to this size is sent without asking first, because asking would take as long. */
const TINY_FILE = 64 * 1024;

interface UploadOptions {
  mayReplace: boolean;
  signal: AbortSignal;
  onProgress: (bytes: number) => void;
}

export async function upload(href: string, file: File, options: UploadOptions): Promise<Outcome> {
  const { mayReplace, signal } = options;
  const headers: Record<string, string> = mayReplace ? {} : { 'If-None-Match': '*' };
  const check = async (): Promise<Outcome> => {
    const checkHeaders = { ...headers, 'Autols-Check': 'PUT', 'Autols-Size': String(file.size) };
    const failure = await send('OPTIONS', href, { headers: checkHeaders, signal });
    // A proxy may answer OPTIONS itself, which says nothing about the upload.
    return failure?.status === 405 || failure?.status === 501 ? undefined : failure;
  };
  const refused = file.size > TINY_FILE ? await check() : undefined;
  if (refused) return refused;
  const failure = await put(href, file, headers, options);
  if (failure?.reason !== 'disconnected' || signal.aborted) return failure;
  // An upload breaks off in the same way if the file has gone, or if it is redirected to the login of another site.
  if (!(await isReadable(file))) return { reason: 'unreadable' };
  const cause = await check();
  return cause && cause.reason !== 'exists' ? cause : failure;
}

function isReadable(file: File): Promise<boolean> {
  const start = file.slice(0, 1).arrayBuffer();
  return start.then(Boolean, () => false);
}

/** This uses XMLHttpRequest, because `fetch` does not report the progress of an upload. */
function put(href: string, file: File, headers: Record<string, string>, options: UploadOptions): Promise<Outcome> {
  const { signal, onProgress } = options;
  return new Promise((resolve) => {
    const request = new XMLHttpRequest();
    const url = new URL(`./${href}`, location.href).href;
    request.open('PUT', url);
    request.responseType = 'text';
    for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
    request.upload.onprogress = ({ loaded }) => onProgress(loaded);
    request.onload = () => {
      const status = request.responseURL === url ? request.status : 0;
      const outcome = outcomeOf(status, request.getResponseHeader('Autols-Refusal'), request.responseText);
      resolve(request.getAllResponseHeaders() === '' ? DISCONNECTED : outcome);
    };
    request.onerror = request.onabort = () => resolve(DISCONNECTED);
    signal.addEventListener('abort', () => request.abort());
    request.send(file);
    if (signal.aborted) request.abort();
  });
}

/** Fetches a page past the browser's cache, and so also renews the copy in that cache. */
export async function fetchPage(url: string): Promise<Document | Failure> {
  try {
    const reply = await fetch(url, { headers: { Accept: 'text/html' }, cache: 'reload', redirect: 'manual' });
    if (reply.status !== 200) return outcomeOf(reply.status, null, '') ?? { reason: 'failed' };
    const text = new TextDecoder(document.characterSet).decode(await reply.arrayBuffer());
    return new DOMParser().parseFromString(text, 'text/html');
  } catch (error) {
    console.error(error);
    return DISCONNECTED;
  }
}
