// Finds the files and the version of the autols package that this command belongs to.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Looks upwards for package.json, because this code runs at different depths from src/ and from dist/. */
function findRoot(directory: string): string {
  return existsSync(join(directory, 'package.json')) ? directory : findRoot(dirname(directory));
}

const ROOT = findRoot(dirname(fileURLToPath(import.meta.url)));

/** Returns the absolute path of a file that ships with the package. */
export function packagePath(...segments: string[]): string {
  return join(ROOT, ...segments);
}

export const VERSION = (JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string }).version;
