// Validates the directory that a command is given as its argument.
import { accessSync, constants, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { appError } from '../../platform/errors';

/** Returns the absolute path of a directory that the user named. Throws unless it exists and can be listed. */
export function existingDirectory(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) throw appError(`${path}: ${stats ? 'not a directory' : 'no such directory'}`);
  accessSync(path, constants.R_OK | constants.X_OK);
  return resolve(path);
}
