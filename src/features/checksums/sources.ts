// Recognises the checksum files of a directory by their names.
import type { Contents } from '../../listing/model/entries';
import { mayContain } from '../../listing/scan/entries';
import { dictionary } from '../../platform/engine/arrays';
import { inBatches, type Scheduler } from '../../platform/scheduler';

/** A quick test over all names at once, so that a directory without checksum files costs almost nothing. */
const MAY_BE_CHECKSUM_FILE = ['sum', 'sha', 'md5'];
const COMPANION_SUFFIX = /\.(?:sha(?:1|224|256|384|512)|md5)(?:sum)?(?:\.txt)?$/i;
const LIST_NAME =
  /(?:^|[-_.])(?:sha\d*|md5|b[23]|check)sums?\d*(?:\.txt)?(?:\.asc)?$|^checksums?\.(?:sha\d+|md5)-|^(?:sha\d+|md5)(?:\.txt)?$/i;

export interface ChecksumFiles {
  /** Files such as SHA256SUMS, whose lines name the files that they are about. */
  lists: string[];
  /** Files such as app.zip.sha256, each about the one file beside it, its `subject`. */
  companions: { name: string; subject: string }[];
}

export async function findChecksumFiles(scheduler: Scheduler, all: Contents): Promise<ChecksumFiles> {
  const sources: ChecksumFiles = { lists: [], companions: [] };
  if (!mayContain(all, MAY_BE_CHECKSUM_FILE)) return sources;
  const exists = dictionary<boolean>();
  for (const name of all.files) exists[name] = true;
  await inBatches(scheduler, all.files, (batch) => {
    for (const name of batch) {
      const end = name.search(COMPANION_SUFFIX);
      if (end > 0 && exists[name.slice(0, end)]) sources.companions.push({ name, subject: name.slice(0, end) });
      // A name like a companion's whose subject is missing, such as release.sha256, is taken as a list.
      else if (end >= 0 || name.search(LIST_NAME) >= 0) sources.lists.push(name);
    }
  });
  sources.lists.sort();
  return sources;
}

/** Recognises BLAKE2b and BLAKE3 by a list's name, since their digests are as long as SHA-512's and SHA-256's. */
export function algorithmByName(name: string): string {
  return /b2sum/i.test(name) ? 'BLAKE2b' : /b3sum/i.test(name) ? 'BLAKE3' : '';
}
