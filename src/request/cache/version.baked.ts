import crypto from 'crypto';
import fs from 'fs';

function contentsUnder(directory: string): string[] {
  const entries = fs.readdirSync(directory, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  return entries.map((entry) => {
    const path = `${directory}/${entry.name}`;
    return entry.isDirectory() ? contentsUnder(path).join() : fs.readFileSync(path, 'utf8');
  });
}

/** Changes with any source or template, so that no bundle ever serves the cached page of another. */
export const BUNDLE_VERSION = crypto
  .createHash('sha256')
  .update([...contentsUnder('src'), ...contentsUnder('templates')].join())
  .digest('hex')
  .slice(0, 16);
