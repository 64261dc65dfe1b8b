import type { Settings } from '../../config/settings/table';
import { EDIT_LOCK } from '../../platform/disk/replace';
import { compileGlob } from '../../platform/text/glob';
import { readable } from '../../platform/text/legacy';
import { testOr } from '../../platform/text/regex';
import { OVERRIDES_FILE } from '../overrides/syntax';

/** It may still hold pictures of files that have been hidden since. */
export const THUMBNAILS_DIRECTORY = '.autols-thumbnails';

/** Says why a name in the directory at `uri` is hidden, if it is. */
export type NameTest = (uri: string, name: string, isDirectory: boolean) => string | undefined;

export function nameTest(settings: Settings): NameTest {
  const globs = settings.hide.map(compileHide);
  const { dotfiles, ignores } = settings;
  const hasOverrides = settings.overrides.length > 0;
  const hasPatterns = globs.length + ignores.length > 0;
  return (uri, rawName, isDirectory) => {
    if (rawName[0] === '.' && !dotfiles) return 'a dotfile';
    if (rawName === THUMBNAILS_DIRECTORY) return 'it holds thumbnails';
    if (rawName === EDIT_LOCK) return 'an edit is being saved';
    if (hasOverrides && rawName === OVERRIDES_FILE) return 'it holds settings';
    if (!hasPatterns) return undefined;
    const name = readable(rawName);
    const path = readable(uri) + name;
    for (const glob of globs) if (glob.matches(name, path, isDirectory)) return `$autols_hide ${glob.source}`;
    for (const ignore of ignores) if (testOr(ignore.regex, path, true)) return `$autols_ignores ${ignore.source}`;
    return undefined;
  };
}

export function ignoresParent(settings: Settings, uri: string): boolean {
  return settings.ignores.some((ignore) => testOr(ignore.regex, `${readable(uri)}..`, true));
}

/** A slash at the end means directories only. A path that does not start at the top matches at any depth. */
export function compileHide(source: string): {
  source: string;
  matches: (name: string, path: string, isDirectory: boolean) => boolean;
} {
  const onlyDirectories = source.endsWith('/');
  const glob = onlyDirectories ? source.slice(0, -1) : source;
  const isOnPath = glob.includes('/');
  const test = compileGlob(isOnPath && !/^[/*]/.test(glob) ? `*/${glob}` : glob);
  return {
    source,
    matches: (name, path, isDirectory) => (isDirectory || !onlyDirectories) && test(isOnPath ? path : name),
  };
}
