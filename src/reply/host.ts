import type { Locks } from '../cache/locks';
import type { Pace } from '../pace';
import type { Wiring } from '../wiring/resolve';

/** What answering a request needs of the server around it. */
export interface Host {
  pace: Pace;
  locks: Locks;
  wiring: () => Wiring;
  /** Lets other requests run until `isDone` says so. Gives up after a minute, and then returns false. */
  waitUntil(isDone: () => boolean): Promise<boolean>;
  /** Gives up the turn that `pace.takeTurn` took, before the request ends. */
  endTurn(): void;
  warn: (message: string) => void;
  error: (message: string) => void;
}
