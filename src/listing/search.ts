import { select } from '../engine/arrays';
import type { Job } from '../job';
import { fold } from '../order/natural';
import { inBatches } from '../pace';
import type { Query } from '../request/query';
import { addUnder, emptyContents } from '../scan/entries';
import type { Contents } from '../scan/model';
import { escapeAll, READABLE } from '../text/escape';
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
  const visit = async (_: unknown, prefix: string, offered: Contents): Promise<void> => {
    const directories = await matching(job, offered.directories, query);
    const files = await matching(job, offered.files, query);
    addUnder(contents, prefix, { directories, files, known: offered.known });
  };
  if (query.text === '' || !job.settings.search) {
    await visit(offer.directory, '', offer.contents);
    return { contents };
  }
  const gaps = await walk(job, offer.directory, offer.contents, { read: (below) => offeredIn(job, below), visit });
  const gap = gaps.find(({ isLimit }) => isLimit) ?? gaps.pop();
  return { contents, stoppedEarly: gap && `The search ${gap.isLimit ? 'stopped at' : 'skipped'} ${gap.reason}.` };
}

async function matching(job: Job, names: string[], { text, glob }: Query): Promise<string[]> {
  const wanted = fold(text);
  const matchesGlob = compileGlob(glob || '*');
  const found: string[] = [];
  await inBatches(
    job.pace,
    names,
    (batch) => {
      const shown = escapeAll(batch, READABLE);
      const folded = fold(shown.join('\0')).split('\0');
      let at = -1;
      const kept = select(
        batch,
        () => folded[++at].includes(wanted) && (glob === '' || matchesGlob(baseName(shown[at]))),
      );
      for (const name of kept) found.push(name);
    },
    256,
  );
  return found;
}
