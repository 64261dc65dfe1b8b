// Decides which entries of a scanned directory exist for visitors: first by the hiding rules, then by the features.
import type { Contents, Directory } from './model/entries';
import type { Job } from './model/job';
import type { VisibleDirectory } from './model/listing';
import { scan } from './scan/scan';
import { visibleContents } from './visibility/decision';

/** Removes the hidden entries from `all`, and then lets each feature, such as RULES, remove more. */
export async function applyVisibility(job: Job, directory: Directory, all: Contents): Promise<VisibleDirectory> {
  const visible = await visibleContents(job, directory, all);
  let visibleDirectory: VisibleDirectory = { directory, all, contents: visible };
  for (const feature of job.features) {
    const narrowing = feature.narrow?.(job, visibleDirectory);
    if (narrowing) visibleDirectory = await narrowing;
  }
  return visibleDirectory;
}

/** Reads a directory and returns its visible entries. Walks use it as their `Walker.read`. */
export async function scanVisible(job: Job, directory: Directory): Promise<Contents> {
  const all = await scan(job, directory);
  const visibleDirectory = await applyVisibility(job, directory, all);
  return visibleDirectory.contents;
}
