import type { Target } from '../../config/wiring/target';

/** All that a listing depends on besides the disk. */
export interface Request extends Target {
  method: string;
  /** `$server_name`. */
  server: string;
  /** The query string, still encoded. */
  args: string;
  accept: string;
  /** Set by autols.conf, so it also tells that the location has that file's wiring. */
  defaultCache: string;
  /** Whether that file leaves the charset to us; its first version always says UTF-8. */
  setsCharset: boolean;
  arrivedAt: number;
}
