import type { Contents, Directory } from './model/entries';
import type { Job } from './model/job';
import type { Offer } from './model/listing';
import { scan } from './scan/scan';
import { visibleContents } from './visibility/decision';

export async function offerOf(job: Job, directory: Directory, all: Contents): Promise<Offer> {
  const visible = await visibleContents(job, directory, all);
  let offer: Offer = { directory, all, contents: visible };
  for (const feature of job.features) {
    const narrowing = feature.narrow?.(job, offer);
    if (narrowing) offer = await narrowing;
  }
  return offer;
}

/** The `read` of a walk. */
export async function offeredIn(job: Job, directory: Directory): Promise<Contents> {
  const all = await scan(job, directory);
  const offer = await offerOf(job, directory, all);
  return offer.contents;
}
