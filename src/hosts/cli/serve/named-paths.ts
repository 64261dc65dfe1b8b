// Finds what nginx will read outside the served directory, since a container sees only what is mounted into it.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { chooseTranslations } from '../../../config/language/choose';
import { SETTING_NAMES } from '../../../config/settings/names.baked';
import { SETTINGS, type Settings } from '../../../config/settings/table';
import { readRules } from '../../../features/rules/load';
import { NO_STORE } from '../../../listing/create-job';
import { partPaths } from '../../../output/part';
import { pageTemplate } from '../../../output/view';
import { trackDependencies } from '../../../platform/disk/dependencies';
import { isAppError, messageOf, withPosition } from '../../../platform/errors';
import { oneLine } from '../../../platform/text/escaping/escape';

/** Mounting one of these would cover files of the image that nginx needs. */
const SYSTEM_DIRECTORY = /^\/(?:etc(?:\/nginx)?|usr(?:\/(?:lib|sbin|share))?|var(?:\/(?:lib|log))?)?$/;

/**
 * Loads the template, language and rules, so that a mistake is reported before nginx starts. Returns the paths of the
 * files that were read for that, which include those that the template includes or defers.
 */
export async function loadNamedFiles(settings: Settings): Promise<string[]> {
  const { tracked } = await trackDependencies(async () => {
    await pageTemplate(settings, NO_STORE);
    await partPaths(settings, NO_STORE).catch(warnAboutPart);
    chooseTranslations(settings.language, settings.languagePath, '');
    if (settings.rules.startsWith('/')) readRules(settings.rules);
  });
  return tracked.dependencies.filter(([question]) => question === 'stat').map(([, path]) => path);
}

/** Listings work without their deferred parts, so a mistake in one does not stop the command. */
function warnAboutPart(error: unknown): void {
  if (!isAppError(error)) throw error;
  console.error(`autols: ${oneLine(withPosition(messageOf(error), error.position))}`);
}

/**
 * Returns the paths to mount for the settings and for `loadedFiles`. A file brings its directory, so that an edit shows
 * even if the editor replaces the file. A symbolic link also brings its target.
 */
export function pathsToMount(settings: Settings, loadedFiles: string[]): string[] {
  const { header, readme, footer } = settings;
  const values = SETTING_NAMES.filter((name) => /\bPATH\b/.test(SETTINGS[name].parser.syntax)).map(
    (name): unknown => settings[name],
  );
  const withDirectory = (path: string): string =>
    statSync(path, { throwIfNoEntry: false })?.isDirectory() || SYSTEM_DIRECTORY.test(dirname(path))
      ? path
      : dirname(path);
  return [...values.flat(), ...header, ...readme, ...footer, ...loadedFiles]
    .filter((value): value is string => typeof value === 'string' && value.startsWith('/'))
    .flatMap((path) => (existsSync(path) ? [resolve(path), realpathSync(path)] : [resolve(path)]))
    .map(withDirectory)
    .filter((path) => existsSync(path) && !SYSTEM_DIRECTORY.test(path));
}
