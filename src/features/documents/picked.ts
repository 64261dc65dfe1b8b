// Finds the header, README and footer that a `.autols` file names. Its globs may be costly, so each name is matched
// once, with pauses. They are never taken as spelt out, and so they only find files that are listed.
import type { Draft, Job } from '../../listing/model/job';
import { effortOf, forEachWithPauses } from '../../listing/overrides/effort';
import { appendAll } from '../../platform/engine/arrays';
import { compileGlobList } from '../../platform/text/matching/glob';
import { readableName } from '../../platform/text/encoding/legacy';
import type { Role } from './files';

export async function pickDocuments(draft: Draft, roles: Role[]): Promise<void> {
  const { job, visibleDirectory } = draft;
  const picked: Draft['pickedDocuments'] = {};
  for (const role of roles) {
    const names = await matchingFiles(job, job.settings[role], visibleDirectory.contents.files);
    picked[role] = role === 'readme' && job.settings.allReadmes ? names : names.slice(0, 1);
  }
  draft.pickedDocuments = picked;
}

/** In the order of the globs, and then of the names. A name that is spelt just like its glob comes first. */
async function matchingFiles(job: Job, globs: string[], files: string[]): Promise<string[]> {
  const lowerGlobs = globs.map((glob) => glob.toLowerCase());
  const indexOf = compileGlobList(lowerGlobs, effortOf(job));
  const namesByGlob = globs.map((): string[] => []);
  await forEachWithPauses(job, files, (name) => {
    const index = globs.includes(name) ? -1 : indexOf(readableName(name).toLowerCase());
    if (index >= 0) namesByGlob[index].push(name);
  });
  const found: string[] = [];
  globs.forEach((glob, index) => {
    if (globs.indexOf(glob) === index && files.includes(glob)) found.push(glob);
    appendAll(found, namesByGlob[index].sort());
  });
  return found;
}
