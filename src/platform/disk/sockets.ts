// Linux's tables of TCP sockets, which are read without garbage: a busy server has tens of thousands of lines.
import { dictionary, type Dictionary } from '../engine/arrays';
import { closeFile, openFile, peek, readInto } from './calls';

const TABLES = [
  { path: '/proc/net/tcp', addressLength: 8 },
  { path: '/proc/net/tcp6', addressLength: 32 },
];
/** Some 25,000 sockets. With more, the answer would cost more than it saves. */
const MAX_TABLE_SIZE = 4 * 2 ** 20;
const [NEWLINE, COLON] = [0x0a, 0x3a];
/** "01" and "0A". */
const [ESTABLISHED, LISTENING] = [0x3031, 0x3041];

/** A connection's local and remote port, as one number. */
export function linkOf(local: number, remote: number): number {
  return local * 0x10000 + remote;
}

/** Those of the connections that are certainly not established any more. */
export function closedAmong(links: number[]): number[] {
  const first = missingFromTables(links);
  // A table that changes while it is read can skip a line.
  return first.length === 0 ? first : missingFromTables(first);
}

function missingFromTables(links: number[]): number[] {
  const isSeen: Dictionary<boolean> = dictionary();
  // Where the listening socket is missing too, as in some sandboxes, the tables do not tell.
  const listenerOf = (link: number): number => link - (link % 0x10000);
  for (const link of links) isSeen[link] = isSeen[listenerOf(link)] = false;
  const chunk = Buffer.alloc(8192);
  // eslint-disable-next-line @typescript-eslint/unbound-method -- Buffer's own reads past the end on njs 0.8.6
  const { indexOf } = Uint8Array.prototype;
  const portAt = (at: number): number => {
    let port = 0;
    for (let digit = at; digit < at + 4; digit++) port = port * 16 + chunk[digit] - (chunk[digit] > COLON ? 55 : 48);
    return port;
  };

  let left = MAX_TABLE_SIZE;
  for (const { path, addressLength } of TABLES.filter((table) => peek(table.path, true))) {
    const descriptor = openFile(path);
    // The kernel gives whole lines, such as "0: 0100007F:1F90 0100007F:D2F0 01 …".
    for (let count = 1; count > 0 && left > 0; left -= count) {
      count = readInto(descriptor, chunk, 0, chunk.length);
      for (let at = indexOf.call(chunk, COLON); at >= 0 && at < count;) {
        const local = at + addressLength + 3;
        const remote = local + addressLength + 6;
        const state = chunk[remote + 5] * 256 + chunk[remote + 6];
        const link = state === ESTABLISHED || state === LISTENING ? linkOf(portAt(local), portAt(remote)) : 0;
        if (isSeen[link] === false) isSeen[link] = true;
        const end = indexOf.call(chunk, NEWLINE, remote);
        at = end < 0 ? -1 : indexOf.call(chunk, COLON, end);
      }
    }
    closeFile(descriptor);
  }
  return left > 0 ? links.filter((link) => isSeen[listenerOf(link)] && !isSeen[link]) : [];
}
