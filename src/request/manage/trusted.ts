// Knows the files that no visitor may create, change or remove even if they are listed, because they configure a
// listing or are shown as the operator's own HTML. Some are trusted by their name in any directory, and others by the
// path or the URL that a setting gives.
import { realDirectory } from '../../config/nginx/served';
import type { WritableLocation } from '../../config/nginx/writable-location';
import type { Settings } from '../../config/settings/table';
import { filesOfRules } from '../../features/rules/named-files';
import type { Directory } from '../../listing/model/entries';
import type { Job } from '../../listing/model/job';
import { OVERRIDES_FILE } from '../../listing/overrides/syntax';
import { readTemplateFile } from '../../output/template-file';
import { loadWithParts } from '../../output/template/parts';
import { resolveLinks, tryLstatUntracked } from '../../platform/disk/untracked';
import { dictionary, flatMap } from '../../platform/engine/arrays';
import { percentDecode } from '../../platform/text/http/urls';
import { compileGlobAnyCase, hasWildcard } from '../../platform/text/matching/glob';
import { baseName, directoryOf, withoutDotSegments } from '../../platform/text/parsing/paths';
import type { Share } from './model';

/** These count whatever the settings say, because another location or another login may have other settings. */
const OWN_FILES = /\/(?:\.autols|\.www_(?:hidden|browsable)|descript\.ion(?![^/]))/;

/** `near` is the directory of the request. Symbolic links with a trusted name are followed there and above it. */
export function createTrustTest(
  job: Job,
  location: WritableLocation,
  top: Directory,
  near: string,
): Share['whyTrusted'] {
  const { settings } = job;
  const names = trustedNames(settings, location);
  const matchers = names.map(compileGlobAnyCase);
  const uris = trustedUris(settings, location).map(normalize);
  const paths = dictionary<boolean>();
  const linked = linksAbove(near, top, [OVERRIDES_FILE, ...names]);
  for (const path of [...configuredFiles(settings), ...filesOfRules(job), ...linked]) {
    // A symbolic link is as trusted as the file that it leads to.
    const own = realDirectory(directoryOf(path)) + baseName(path);
    paths[normalize(own)] = paths[normalize(resolveLinks(own) ?? own)] = true;
  }
  const languages = settings.languagePath && realDirectory(settings.languagePath);

  return (uri, realPath) => {
    const [plainUri, plainPath] = [normalize(uri), normalize(realPath)];
    const name = baseName(plainPath);
    if (OWN_FILES.test(plainUri.slice(top.uri.length - 1)) || baseName(realPath) === 'RULES')
      return 'it configures listings';
    if (matchers.some((matches) => matches(name))) return 'a setting or nginx gives files of this name a role';
    const isLanguage = languages !== '' && (`${realPath}/` === languages || directoryOf(realPath) === languages);
    return isLanguage || paths[plainPath] || uris.includes(plainUri) ? 'the configuration names this file' : undefined;
  };
}

/**
 * Gives the same text for all spellings that may stand for one file. Some file systems ignore letter case and final
 * dots or spaces, and `gzip_static` and its like send a compressed copy in place of the file.
 */
function normalize(path: string): string {
  return path.toLowerCase().replace(/(?:\.gz|\.br|\.zst)?[. ]*$/, '');
}

/** A header, README or footer is shown as HTML only if the setting gives its exact name. */
function isHtmlDocument(name: string): boolean {
  return !hasWildcard(name) && /\.html?$/i.test(name);
}

function documentsOf({ header, readme, footer }: Settings): string[] {
  return [...header, ...readme, ...footer];
}

/** Returns the names and globs that are trusted in every directory. */
function trustedNames(settings: Settings, { welcomeGlobs }: WritableLocation): string[] {
  const { index, rules, descriptionFile } = settings;
  const names = [...index, rules, descriptionFile, ...documentsOf(settings).filter(isHtmlDocument)];
  return [...names.filter((name) => name !== '' && name[0] !== '/'), ...welcomeGlobs];
}

/** Returns the URIs of this site from which pages load the operator's files. */
function trustedUris({ logo, stylesheet, favicon, icons }: Settings, location: WritableLocation): string[] {
  const urls = [logo, stylesheet, favicon, ...icons.map(({ value }) => value).filter((value) => /[./]/.test(value))];
  const paths = urls.filter(Boolean).map((url) => percentDecode(url.replace(/^(?:https?:)?\/\/[^/]*|[?#].*/gi, '')));
  return [...paths, ...location.errorPages().map((uri) => uri.split('?')[0])].map((uri) =>
    withoutDotSegments(`/${uri}`),
  );
}

/** Returns the files that the settings name by their paths, and those that the template includes or defers. */
function configuredFiles(settings: Settings): string[] {
  const paths = documentsOf(settings).filter((name) => name[0] === '/');
  const read = (path: string): string => {
    paths.push(path);
    return readTemplateFile(path);
  };
  const hasVariable = (name: string): boolean => settings.variables.some(({ key }) => key === name);
  if (settings.templatePath !== '') loadWithParts(settings.templatePath, { read, hasSection: () => true, hasVariable });
  return paths;
}

/** Returns the symbolic links with one of these names, in each directory from `near` up to the top. */
function linksAbove(near: string, top: Directory, names: string[]): string[] {
  const directories: string[] = [];
  for (let path = near; path.length >= top.path.length && path !== ''; path = directoryOf(path.slice(0, -1)))
    directories.push(path);
  const paths = flatMap(directories, (directory) => names.map((name) => directory + name));
  return paths.filter((path) => tryLstatUntracked(path)?.isSymbolicLink());
}
