// Creates the job (the context that the steps of one listing share) for commands that list directories without nginx.
import { resolve } from 'node:path';
import { chooseTranslations } from '../../config/language/choose';
import type { Settings } from '../../config/settings/table';
import { STATIC_FEATURES } from '../../features';
import type { Job } from '../../listing/model/job';
import { directoryAt } from '../../listing/scan/scan';
import { createJob } from '../../listing/create-job';
import { oneLine } from '../../platform/text/escaping/escape';
import { withSlash } from '../../platform/text/parsing/paths';

/** Returns a job for the directory tree at `path`, as if a server had that tree at `/`. Warnings go to stderr. */
export function jobIn(path: string, settings: Settings): Job {
  const warn = (message: string): void => {
    console.error(`autols: ${oneLine(message)}`);
  };
  const root = directoryAt(withSlash(resolve(path)), '/');
  // There is no visitor, so no Accept-Language header has a say.
  const translations = chooseTranslations(settings.language, settings.languagePath, '');
  // The directory is both the limit of what is read (`root`) and the point from which hiding applies (`top`).
  return createJob({ settings, root, top: root, translations, features: STATIC_FEATURES, warn });
}
