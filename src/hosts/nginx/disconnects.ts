// A client that hangs up is nothing for the log.
import { isNjsBefore } from '../../platform/engine/version';
import { isAppError } from '../../platform/errors';

/** njs words these so, or throws nothing at all. */
export function isFailureToSend(error: unknown): boolean {
  return error instanceof Error ? error.message.startsWith('failed to send') : !isAppError(error);
}

/**
 * To word the stack of an exception, njs 0.7.9 looks for each native function on it among the globals, and then among
 * the properties of `r`, where it trips over a deprecated one and logs that. Called from a timer, the only such
 * function is `r.return`, which is put where it is found first.
 */
export function withoutNotice<T>(r: NginxHTTPRequest, write: () => T): Promise<T> {
  if (!isNjsBefore(0x000800)) return Promise.resolve(write());
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is never called from there
  Object.assign(globalThis, { autolsReturn: r.return });
  return new Promise((resolve, reject) => {
    setTimeout(() => {
      try {
        // Apart, or `resolve` would be on the stack too.
        const result = write();
        resolve(result);
      } catch (error) {
        // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- it is passed on as it came
        reject(error);
      }
    }, 0);
  });
}
