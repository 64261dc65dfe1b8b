import type { Locks } from '../cache/locks';
import type { Pace } from '../pace';
import type { Wiring } from '../wiring/resolve';

/** What answering a request needs of the server around it. */
export interface Host {
  pace: Pace & {
    /** Lets other requests run until `isDone` says so. Returns false if that takes too long, or too many wait. */
    waitUntil(isDone: () => boolean): Promise<boolean>;
    /** Makes `reserve` refuse at once rather than wait, as there is something else to send. */
    setImpatient(isImpatient: boolean): void;
  };
  locks: Locks;
  wiring: () => Wiring;
  warn: (message: string) => void;
  error: (message: string) => void;
}
