// Hides entries by name: dotfiles, autols's own files, the globs of `$autols_hide` and the regexes of
// `$autols_ignores`.
import type { Settings } from '../../config/settings/table';
import { EDIT_LOCK } from '../../platform/disk/replace';
import { compileGlobList, type ListMatcher, type StepLimit } from '../../platform/text/matching/glob';
import { readableName } from '../../platform/text/encoding/legacy';
import { testOr } from '../../platform/text/matching/regex';
import { OVERRIDES_FILE } from '../overrides/syntax';

/** The directory for thumbnails. It is always hidden, as it may have pictures of files that were hidden since. */
export const THUMBNAILS_DIRECTORY = '.autols-thumbnails';

/** What each character of a joined path costs of the work budget; see `joinPath`. */
const STEPS_PER_PATH_CHARACTER = 8;

/** Returns why the entry `name` of the directory at `uri` is hidden, or undefined if it is not. */
export type NameTest = (uri: string, name: string, isDirectory: boolean) => string | undefined;

/** Compiles the test for a location's settings. Patterns are matched against names as people read them. */
export function nameTest(settings: Settings): NameTest {
  const hiddenBy = settings.hide.length > 0 ? compileHide(settings.hide) : undefined;
  const { dotfiles, ignores } = settings;
  const hasOverrides = settings.overrides.length > 0;
  const hasPatterns = hasNamePatterns(settings);
  return (uri, rawName, isDirectory) => {
    if (rawName[0] === '.' && !dotfiles) return 'a dotfile';
    if (rawName === THUMBNAILS_DIRECTORY) return 'it holds thumbnails';
    if (rawName === EDIT_LOCK) return 'an edit is being saved';
    if (hasOverrides && rawName === OVERRIDES_FILE) return 'it holds settings';
    if (!hasPatterns) return undefined;
    const name = readableName(rawName);
    const glob = hiddenBy?.(readableName(uri), name, isDirectory);
    if (glob !== undefined) return `$autols_hide ${glob}`;
    const path = ignores.length > 0 ? readableName(uri) + name : '';
    // If a regex runs into PCRE's limit on backtracking, the entry is hidden to be safe.
    for (const ignore of ignores) if (testOr(ignore.regex, path, true)) return `$autols_ignores ${ignore.source}`;
    return undefined;
  };
}

/**
 * Whether `nameTest` can hide a name that does not start with a dot. If not, decision.ts skips the test for all files
 * of a directory without dotfiles. So a new setting that hides names must be added here as well as to `nameTest`.
 */
export function hasNamePatterns({ hide, ignores }: Settings): boolean {
  return hide.length + ignores.length > 0;
}

/** Whether `$autols_ignores` hides the `..` entry of the directory at `uri`. */
export function ignoresParent(settings: Settings, uri: string): boolean {
  return settings.ignores.some((ignore) => testOr(ignore.regex, `${readableName(uri)}..`, true));
}

/**
 * Joins a directory and a name. The built-in engine never frees the result, so its length is charged as steps, which
 * bounds that memory too.
 */
function joinPath(directory: string, name: string, limit: StepLimit | undefined): string {
  if (limit) limit.stepsLeft -= STEPS_PER_PATH_CHARACTER * (directory.length + name.length);
  return directory + name;
}

/**
 * Returns a pattern that hides the entry, or undefined if none does. `directory` is the path that patterns with a slash
 * are matched against, together with the name. It starts and ends with a slash.
 */
export type HideTest = (directory: string, name: string, isDirectory: boolean) => string | undefined;

/**
 * Compiles the globs of `$autols_hide` or of a `hide` line. A glob that ends in a slash matches only directories. One
 * with a slash elsewhere is matched against the path, at any depth unless it starts with a slash. All others are
 * matched against the name.
 */
export function compileHide(sources: string[], limit?: StepLimit): HideTest {
  const groups: { sources: string[]; isOnPath: boolean; onlyDirectories: boolean; indexOf: ListMatcher }[] = [];
  const withoutSlash = (source: string): string => (source.endsWith('/') ? source.slice(0, -1) : source);
  // Patterns are grouped by what they are matched with, so that a name or a path is prepared once for a whole group.
  const addGroup = (isOnPath: boolean, onlyDirectories: boolean): void => {
    const own = sources.filter(
      (source) => source.endsWith('/') === onlyDirectories && withoutSlash(source).includes('/') === isOnPath,
    );
    if (own.length === 0) return;
    const globs = own.map(withoutSlash).map((glob) => (isOnPath && !'/*'.includes(glob[0]) ? `*/${glob}` : glob));
    groups.push({ sources: own, isOnPath, onlyDirectories, indexOf: compileGlobList(globs, limit) });
  };
  addGroup(false, false);
  if (sources.some((source) => source.includes('/'))) {
    addGroup(false, true);
    addGroup(true, false);
    addGroup(true, true);
  }
  return (directory, name, isDirectory) => {
    for (const group of groups) {
      if (group.onlyDirectories && !isDirectory) continue;
      const index = group.indexOf(group.isOnPath ? joinPath(directory, name, limit) : name);
      if (index >= 0) return group.sources[index];
    }
    return undefined;
  };
}
