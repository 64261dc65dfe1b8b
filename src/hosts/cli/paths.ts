import { accessSync, constants, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { appError } from '../../platform/errors';

/** The absolute path of a directory that the user named. */
export function existingDirectory(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) throw appError(`${path}: ${stats ? 'not a directory' : 'no such directory'}`);
  accessSync(path, constants.R_OK | constants.X_OK);
  return resolve(path);
}
