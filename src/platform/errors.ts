// Defines the errors that autols throws on purpose. The function that makes an error decides what the visitor gets: a
// plain 500 (`appError`), nginx's own error page (`statusError`), or the message itself (`publicError`).

/** A position in a file that someone wrote, such as a template. Lines and columns count from 1. */
export interface Position {
  file: string;
  line: number;
  column: number;
}

/**
 * The type of all three kinds of error. It is a plain object for two reasons. The built-in engine cannot subclass
 * Error. And for each real Error that is thrown, njs 0.7.9 searches every built-in object to write the stack trace, and
 * logs a notice when it comes across a deprecated one.
 */
export interface AppError extends Error {
  /** The HTTP status of the reply. */
  status: number;
  /** Whether the visitor reads the message too. Such a message must never hold a path on the server. */
  isPublic: boolean;
  position?: Position;
}

/** Makes an error for a mistake of the operator's. The log explains it, and the visitor gets a plain 500. */
export function appError(message: string, position?: Position): AppError {
  return { name: 'AppError', message, status: 500, isPublic: false, position };
}

/** Makes an error that nginx answers with its own page for the status, so that `error_page` applies. */
export function statusError(status: 403 | 404, message: string): AppError {
  return { name: 'AppError', message, status, isPublic: false };
}

/** Makes an error whose message the visitor reads, such as for a bad query or a limit that was exceeded. */
export function publicError(status: 400 | 403 | 404 | 409 | 413 | 503, message: string): AppError {
  return { name: 'AppError', message, status, isPublic: true };
}

/**
 * Whether the error concerns the whole request, as when the worker is out of memory. Code that skips an entry after an
 * error must throw such an error on.
 */
export function abortsRequest(error: unknown): boolean {
  return isAppError(error) && error.status === 503;
}

export function isAppError(error: unknown): error is AppError {
  return (error as Partial<AppError> | undefined)?.name === 'AppError';
}

/** Returns the message of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error || isAppError(error) ? error.message : String(error);
}

/** Puts `file:line:column:` before a message, if there is a position. */
export function withPosition(message: string, position?: Position): string {
  return position ? `${position.file}:${position.line}:${position.column}: ${message}` : message;
}
