import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

function findRoot(directory: string): string {
  return existsSync(join(directory, 'package.json')) ? directory : findRoot(dirname(directory));
}

const ROOT = findRoot(dirname(fileURLToPath(import.meta.url)));

/** A file that ships with the package. */
export function packagePath(...segments: string[]): string {
  return join(ROOT, ...segments);
}

export const VERSION = (JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string }).version;
