// Which files of a directory hold checksums.
import type { Contents } from '../../listing/model/entries';
import { mayHold } from '../../listing/scan/entries';
import { dictionary } from '../../platform/engine/arrays';
import { inBatches, type Scheduler } from '../../platform/scheduler';

const MAY_BE_ONE = /sum|sha|md5/i;
const BESIDE = /\.(?:sha(?:1|224|256|384|512)|md5)(?:sum)?(?:\.txt)?$/i;
const LIST =
  /(?:^|[-_.])(?:sha\d*|md5|b[23]|check)sums?\d*(?:\.txt)?(?:\.asc)?$|^checksums?\.(?:sha\d+|md5)-|^(?:sha\d+|md5)(?:\.txt)?$/i;

export interface Sources {
  /** Such as SHA256SUMS, which name their files. */
  lists: string[];
  /** Such as FILE.sha256. */
  companions: { name: string; subject: string }[];
}

export async function sourcesIn(scheduler: Scheduler, all: Contents): Promise<Sources> {
  const sources: Sources = { lists: [], companions: [] };
  if (!mayHold(all, MAY_BE_ONE)) return sources;
  const exists = dictionary<boolean>();
  for (const name of all.files) exists[name] = true;
  await inBatches(scheduler, all.files, (batch) => {
    for (const name of batch) {
      const end = name.search(BESIDE);
      if (end > 0 && exists[name.slice(0, end)]) sources.companions.push({ name, subject: name.slice(0, end) });
      else if (end >= 0 || name.search(LIST) >= 0) sources.lists.push(name);
    }
  });
  sources.lists.sort();
  return sources;
}

/** These have the lengths of SHA-512 and SHA-256. */
export function algorithmByName(name: string): string {
  return /b2sum/i.test(name) ? 'BLAKE2b' : /b3sum/i.test(name) ? 'BLAKE3' : '';
}
