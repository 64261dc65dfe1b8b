import crypto from 'crypto';
import fs from 'fs';
import { decodeText } from '../platform/text/encoding/decode';

/** For `*.baked.ts` modules, which run in the root of the project while it is built or tested. */
export function readBuiltIn(name: string): string {
  return decodeText(fs.readFileSync(`templates/${name}`));
}

/** Sixteen hex digits that change with any file under these directories of the project. */
export function digestOfSources(directories: string[]): string {
  return crypto.createHash('sha256').update(directories.map(contentsUnder).join()).digest('hex').slice(0, 16);
}

function contentsUnder(directory: string): string[] {
  const entries = fs.readdirSync(directory, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  return entries.map((entry) => {
    const path = `${directory}/${entry.name}`;
    return entry.isDirectory() ? contentsUnder(path).join() : fs.readFileSync(path, 'utf8');
  });
}
