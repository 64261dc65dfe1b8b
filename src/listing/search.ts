import { select } from '../engine/arrays';
import type { Job } from '../job';
import { fold } from '../order/natural';
import { inBatches } from '../pace';
import type { Query } from '../request/query';
import { addUnder, emptyContents } from '../scan/entries';
import type { Contents } from '../scan/model';
import { readable } from '../text/bytes';
import { compileGlob } from '../text/glob';
import { baseName } from '../text/paths';
import { offeredIn, type Offer } from './offer';
import { walk } from './walk';

export interface Found {
  contents: Contents;
  stoppedEarly?: string;
}

/** Applies `q` and `P`: to the directory or, under `$autols_search`, to all below it. */
export async function find(job: Job, offer: Offer, query: Query): Promise<Found> {
  if (query.text === '' && query.glob === '') return { contents: offer.contents };
  const contents = emptyContents();
  const matching = matcherFor(query);
  const visit = async (_: unknown, prefix: string, { directories, files, known }: Contents): Promise<void> => {
    const inFiles = (batch: string[]): void =>
      addUnder(contents, prefix, { directories: [], files: matching(batch), known });
    const inDirectories = (batch: string[]): void =>
      addUnder(contents, prefix, { directories: matching(batch), files: [], known });
    if (directories.length > 0) await inBatches(job.pace, directories, inDirectories, 256);
    if (files.length > 0) await inBatches(job.pace, files, inFiles, 256);
  };
  if (query.text === '' || !job.settings.search) {
    await visit(offer.directory, '', offer.contents);
    return { contents };
  }
  const gaps = await walk(job, offer.directory, offer.contents, { read: (below) => offeredIn(job, below), visit });
  const gap = gaps.find(({ isLimit }) => isLimit) ?? gaps.pop();
  return { contents, stoppedEarly: gap && `The search ${gap.isLimit ? 'stopped at' : 'skipped'} ${gap.reason}.` };
}

function matcherFor({ text, glob }: Query): (names: string[]) => string[] {
  const wanted = fold(text);
  const matchesGlob = compileGlob(glob || '*');
  const matches = (name: string): boolean => {
    const shown = readable(name);
    return (wanted === '' || fold(shown).includes(wanted)) && (glob === '' || matchesGlob(baseName(shown)));
  };
  return (names) => select(names, matches);
}
