// Fetches one file for a zip, and makes sure that what arrives is the file that the server listed.
import { asDisconnected, Refusal, type Reason, type RemoteMember } from './members';

/** How long to wait before each new try, in milliseconds. The count starts again whenever bytes have arrived. */
const RETRY_DELAYS = [250, 1000, 2000, 4000, 8000];
/** The most bytes in one request. Firefox takes in a reply as fast as it comes, however slowly the page reads it. */
const RANGE_SIZE = 32 * 2 ** 20;
/** nginx prints no time outside the years from 1970 to 9999. */
const LAST_HTTP_TIME = 253402300799;

/** Whether trying again may help. nginx's `limit_req` and `limit_conn` answer 503, or 429 if so configured. */
export function isTemporary(reason: Reason): boolean {
  return reason === 'disconnected' || [408, 429, 502, 503, 504].includes(reason as number);
}

/**
 * Passes the content of a file to `consume`, from the byte `start` on. After a temporary failure it resumes where it
 * was. If it cannot get exactly the listed file, it throws a `Refusal`, and what it has passed on must not be used.
 */
export async function fetchFile(
  member: RemoteMember,
  signal: AbortSignal,
  consume: (chunk: Uint8Array) => unknown,
  start = 0,
): Promise<void> {
  let received = start;
  for (let failures = 0; received < member.size;) {
    const last = Math.min(received + RANGE_SIZE, member.size) - 1;
    let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
    try {
      // With a range, the browser asks for no compression, so the server sends the bytes as they are on its disk. The
      // "./" keeps a name with a colon from being taken for a scheme.
      const reply = await fetch(`./${member.href}`, {
        signal,
        cache: 'no-store',
        redirect: 'manual',
        headers: { Range: `bytes=${received}-${last}` },
      }).catch(asDisconnected);
      reader = reply.body?.getReader();
      let position = requireListedFile(reply, member, received, last);
      for (;;) {
        const chunk = (await reader?.read().catch(asDisconnected))?.value;
        if (!chunk) break;
        position += chunk.length;
        if (position > member.size) throw new Refusal('different');
        // A server that ignores ranges sends the start of the file again.
        if (position <= received) continue;
        await consume(chunk.subarray(chunk.length - (position - received)));
        received = position;
        failures = 0;
      }
      // Firefox ends the body without an error if the connection closes early.
      if (position <= last) throw new Refusal(reply.headers.has('Content-Length') ? 'disconnected' : 'different');
    } catch (error) {
      // Cancelling a body that has failed only repeats its error.
      reader?.cancel().catch(() => undefined);
      if (!(error instanceof Refusal && isTemporary(error.reason) && failures < RETRY_DELAYS.length)) throw error;
      await pause(RETRY_DELAYS[failures++], signal);
    }
  }
}

/** Checks the status and the headers, and returns the position in the file at which the body starts. */
function requireListedFile({ status, headers }: Response, member: RemoteMember, first: number, last: number): number {
  // A redirect, as to a login page, has the status 0. 416 means that the file has become shorter.
  if (status >= 400 && status !== 416) throw new Refusal(status);
  const range = `bytes ${first}-${last}/${member.size}`;
  const length = headers.has('Content-Encoding') ? null : headers.get('Content-Length');
  const hasListedSize =
    status === 206
      ? headers.get('Content-Range') === range
      : status === 200 && Number(length ?? member.size) === member.size;
  // nginx sends the time of every plain file. A page without one was made by a script or changed by a filter.
  const modified = headers.get('Last-Modified');
  const hasListedTime = modified
    ? Date.parse(modified) / 1000 === Math.min(Math.max(member.mtime, 0), LAST_HTTP_TIME)
    : !headers.get('Content-Type')?.includes('html');
  if (!hasListedSize || !hasListedTime) throw new Refusal('different');
  return status === 206 ? first : 0;
}

/** Waits, but no longer than until the signal fires. */
function pause(milliseconds: number, signal: AbortSignal): Promise<unknown> {
  return new Promise((resolve) => {
    setTimeout(resolve, signal.aborted ? 0 : milliseconds);
    signal.addEventListener('abort', resolve, { once: true });
  });
}
