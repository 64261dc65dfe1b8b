// The types of a request that writes, and the error with which autols refuses one. judge.ts explains the steps.
import type { WritableLocation } from '../../config/nginx/writable-location';
import type { Directory } from '../../listing/model/entries';
import type { Job } from '../../listing/model/job';
import type { Stats } from '../../platform/disk/untracked';
import { isAppError, type AppError } from '../../platform/errors';

/** What a request asks for. The texts are its headers, and are empty if it lacks them. */
export interface WriteRequest {
  method: string;
  /** The size of the upload in bytes, or 0 if it is not known. */
  size: number;
  isSameOrigin: boolean;
  /** Whether nginx has yet to check the login. Costly checks then wait for the second judgement, which follows it. */
  isBeforeLogin: boolean;
  host: string;
  destination: string;
  overwrite: string;
  ifMatch: string;
  ifNoneMatch: string;
  contentRange: string;
}

/** The directory that a request may write in, with the rules that hold there. */
export interface Share {
  job: Job;
  location: WritableLocation;
  /** The directory of the location. It cannot be changed itself, and nothing outside it can. */
  top: Directory;
  /** Returns why the entry with this real path is trusted, or undefined if it is not; see trusted.ts. */
  whyTrusted: (realPath: string, mayBeLink: boolean) => string | undefined;
}

/** An entry that a request names. It need not exist. */
export interface Target {
  parent: Directory;
  name: string;
  /** The stat of the entry itself, even if it is a symbolic link. It is undefined if nothing has this name. */
  stats: Stats | undefined;
}

/** What autols has agreed to. */
export interface Agreement {
  target: Target;
  /** Whether the dav module is to get the target with a slash, which it needs to treat it as a directory. */
  isDirectory: boolean;
  /** The path of the file that the request creates or replaces, if there is one. */
  newFile?: string;
}

/** The status of each reason for a refusal. The page gets the reason in a header, and has a translation for it. */
const STATUSES = {
  invalid: 400,
  'not-allowed': 403,
  'other-site': 403,
  name: 403,
  contents: 403,
  'too-many': 403,
  'other-disk': 403,
  'not-writable': 403,
  missing: 404,
  'no-parent': 409,
  exists: 409,
  changed: 412,
  'too-large': 413,
  failed: 500,
  'disk-full': 507,
};

export type Reason = keyof typeof STATUSES;

export interface Refusal extends AppError {
  reason: Reason;
  /** What the log says beyond the message. It may name hidden files and paths on the server. */
  detail: string;
}

/** Makes the error for a refusal. The visitor reads `message`, so that must not say what is hidden. */
export function refusal(reason: Reason, message: string, detail = '', status = STATUSES[reason]): Refusal {
  return { name: 'AppError', message, status, isPublic: true, reason, detail };
}

/** Makes the refusal for a request that cannot be judged. `cause` goes only to the log. */
export function cannotJudge(cause: string): Refusal {
  return refusal('failed', 'The server cannot judge this request. Its log says why.', `nothing is written: ${cause}`);
}

export function isRefusal(error: unknown): error is Refusal {
  return isAppError(error) && 'reason' in error;
}
