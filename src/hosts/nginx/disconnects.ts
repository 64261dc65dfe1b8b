// Keeps the error log quiet when a client hangs up before its reply is sent, which is normal and needs no attention.
import { isNjsBefore } from '../../platform/engine/version';
import { isAppError } from '../../platform/errors';

/**
 * Whether an exception from sending means that the client has gone. njs then throws an error with this message, or a
 * value that is no `Error` at all.
 */
export function isFailureToSend(error: unknown): boolean {
  return error instanceof Error ? error.message.startsWith('failed to send') : !isAppError(error);
}

/**
 * Runs `write` in such a way that njs 0.7.9 logs no deprecation notice if it throws.
 *
 * To build the stack trace of an exception, that version searches for the name of each native function on the stack:
 * first among the globals, and then among the properties of `r`, where it touches a deprecated one and logs that. When
 * `write` is called from a timer, the only native function on the stack is `r.return`. So that function is stored in a
 * global, where the search finds it first.
 */
export function withoutDeprecationNotice<T>(r: NginxHTTPRequest, write: () => T): Promise<T> {
  if (!isNjsBefore(0x000800)) return Promise.resolve(write());
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is never called from there
  Object.assign(globalThis, { autolsReturn: r.return });
  return new Promise((resolve, reject) => {
    setTimeout(() => {
      try {
        // This is a statement of its own, because otherwise the native `resolve` would be on the stack too.
        const result = write();
        resolve(result);
      } catch (error) {
        // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- it is passed on as it came
        reject(error);
      }
    }, 0);
  });
}
