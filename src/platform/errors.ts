export interface Position {
  file: string;
  line: number;
  column: number;
}

/**
 * The one error type. A plain object: the built-in engine cannot subclass Error, and for each Error that is thrown,
 * njs 0.7.9 searches every built-in object to word its stack, and logs a notice as it passes a deprecated one.
 */
export interface AppError extends Error {
  status: number;
  /** Whether the visitor reads the message too. Such a message never holds a server path. */
  isPublic: boolean;
  position?: Position;
}

/** A mistake of the operator's: the log explains it, and the visitor gets a plain 500. */
export function appError(message: string, position?: Position): AppError {
  return { name: 'AppError', message, status: 500, isPublic: false, position };
}

/** An answer that nginx words itself, so that `error_page` applies. */
export function statusError(status: 403 | 404, message: string): AppError {
  return { name: 'AppError', message, status, isPublic: false };
}

/** A bad query or a passed limit, which the visitor is told about. */
export function publicError(status: 400 | 403 | 404 | 409 | 413 | 503, message: string): AppError {
  return { name: 'AppError', message, status, isPublic: true };
}

/** Whether it concerns the whole request, and not just the entry that was being read. */
export function abortsRequest(error: unknown): boolean {
  return isAppError(error) && error.status === 503;
}

export function isAppError(error: unknown): error is AppError {
  return (error as Partial<AppError> | undefined)?.name === 'AppError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error || isAppError(error) ? error.message : String(error);
}

export function withPosition(message: string, position?: Position): string {
  return position ? `${position.file}:${position.line}:${position.column}: ${message}` : message;
}
