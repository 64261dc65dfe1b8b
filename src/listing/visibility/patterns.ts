import type { Settings } from '../../config/settings/table';
import { EDIT_LOCK } from '../../platform/disk/replace';
import { compileGlobList, type ListMatcher, type StepLimit } from '../../platform/text/matching/glob';
import { readableName } from '../../platform/text/encoding/legacy';
import { testOr } from '../../platform/text/matching/regex';
import { OVERRIDES_FILE } from '../overrides/syntax';

/** It may still hold pictures of files that have been hidden since. */
export const THUMBNAILS_DIRECTORY = '.autols-thumbnails';

const STEPS_PER_PATH_CHARACTER = 8;

/** Says why a name in the directory at `uri` is hidden, if it is. */
export type NameTest = (uri: string, name: string, isDirectory: boolean) => string | undefined;

export function nameTest(settings: Settings): NameTest {
  const hiddenBy = settings.hide.length > 0 ? compileHide(settings.hide) : undefined;
  const { dotfiles, ignores } = settings;
  const hasOverrides = settings.overrides.length > 0;
  const hasPatterns = settings.hide.length + ignores.length > 0;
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
    for (const ignore of ignores) if (testOr(ignore.regex, path, true)) return `$autols_ignores ${ignore.source}`;
    return undefined;
  };
}

export function ignoresParent(settings: Settings, uri: string): boolean {
  return settings.ignores.some((ignore) => testOr(ignore.regex, `${readableName(uri)}..`, true));
}

/** The built-in engine keeps each joined path, so its bytes count as steps, which bounds that memory too. */
function pathOf(directory: string, name: string, limit: StepLimit | undefined): string {
  if (limit) limit.stepsLeft -= STEPS_PER_PATH_CHARACTER * (directory.length + name.length);
  return directory + name;
}

/** Gives a pattern that hides an entry, if any does. `directory` is the path that such patterns are matched from. */
export type HideTest = (directory: string, name: string, isDirectory: boolean) => string | undefined;

/** A slash at the end means directories only. A path that does not start at the top matches at any depth. */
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
      const index = group.indexOf(group.isOnPath ? pathOf(directory, name, limit) : name);
      if (index >= 0) return group.sources[index];
    }
    return undefined;
  };
}
