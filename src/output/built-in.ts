// Reads the project's own files for baked modules (`*.baked.ts`) and for the build. Those run under Node while the
// project is built or tested, never in nginx, so paths here are relative to the root of the project.
import crypto from 'crypto';
import fs from 'fs';
import { decodeText } from '../platform/text/encoding/decode';

/** Returns the text of a file under `templates/`. */
export function readBuiltInTemplate(name: string): string {
  return decodeText(fs.readFileSync(`templates/${name}`));
}

/** Returns sixteen hex digits that change when the content of any file under these directories changes. */
export function digestOfSources(directories: string[]): string {
  return crypto.createHash('sha256').update(directories.map(contentsUnder).join()).digest('hex').slice(0, 16);
}

/** The entries are sorted, so that the digest does not depend on the order in which the file system lists them. */
function contentsUnder(directory: string): string[] {
  const entries = fs.readdirSync(directory, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  return entries.map((entry) => {
    const path = `${directory}/${entry.name}`;
    return entry.isDirectory() ? contentsUnder(path).join() : fs.readFileSync(path, 'utf8');
  });
}

/**
 * The parts that the modern theme's `extras.html` defers in turn. Each is `NAME.html` and `NAME.css` in
 * templates/modern/, with a script from src/hosts/browser/parts/NAME/.
 */
export const EXTRA_PARTS = ['photos', 'player', 'markdown', 'highlight', 'zip', 'manage'];
