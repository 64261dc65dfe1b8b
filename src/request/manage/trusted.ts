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
import { BROWSABLE_MARKER, HIDDEN_MARKER } from '../../listing/visibility/markers';
import { readTemplateFile, templateSourceFor } from '../../output/template-file';
import { loadWithParts } from '../../output/template/parts';
import { resolveLinks } from '../../platform/disk/untracked';
import { dictionary, flatMap } from '../../platform/engine/arrays';
import { percentDecode } from '../../platform/text/http/urls';
import { compileGlob, hasWildcard } from '../../platform/text/matching/glob';
import { baseName, directoryOf, withoutDotSegments } from '../../platform/text/parsing/paths';
import { isLink, linksAbove, pathsLeadingTo } from './links';
import type { Share } from './model';
import { findInTree } from './search';
import { plainSpelling } from './spelling';

/** These count whatever the settings say, because another location or another login may have other settings. */
const OWN_PREFIXES = [OVERRIDES_FILE, HIDDEN_MARKER, BROWSABLE_MARKER].map((name) => `/${name}`);

/**
 * `near` has the paths that the request names. Symbolic links with a trusted name are followed in their directories and
 * above. With `searchesTree`, RULES and links to HTML documents are looked for in the whole tree as well.
 */
export function createTrustTest(
  job: Job,
  location: WritableLocation,
  top: Directory,
  near: string[],
  searchesTree: boolean,
): Share['whyTrusted'] {
  const { settings } = job;
  const names = trustedNames(settings, location);
  const matchers = names.map((name) => compileGlob(plainSpelling(name)));
  const files = [
    ...configuredFiles(settings),
    ...trustedUris(settings, location)
      .filter((uri) => uri.startsWith(top.uri))
      .map((uri) => top.path + uri.slice(top.uri.length)),
    ...flatMap(near, (path) => linksAbove(path, top, names)),
    ...(searchesTree ? filesInTree(job) : []),
  ];
  const realPaths = flatMap(files, pathsLeadingTo);
  const paths = dictionary<boolean>();
  for (const path of realPaths) paths[normalize(path)] = true;
  const topLength = plainSpelling(top.realPath).length;
  const languages = settings.languagePath && realDirectory(settings.languagePath);

  // This runs for each entry of a directory that is deleted or moved, so it prefers string methods, which take
  // less memory than regular expressions.
  return (realPath, mayBeLink) => {
    const plainPath = normalize(realPath);
    const name = baseName(plainPath);
    const inTop = plainPath.slice(topLength - 1);
    if (OWN_PREFIXES.some((prefix) => inTop.includes(prefix)) || name === 'descript.ion' || realPath.endsWith('/RULES'))
      return 'it configures listings';
    if (matchers.some((matches) => matches(name))) return 'a setting or nginx gives files of this name a role';
    const isLanguage = languages !== '' && (`${realPath}/` === languages || directoryOf(realPath) === languages);
    if (isLanguage || paths[plainPath]) return 'the configuration names this file';
    // A trusted link can lead through further links, which cannot be read. So each that may be one of them counts.
    const target = mayBeLink && isLink(realPath) ? resolveLinks(realPath) : undefined;
    const mayLead = target !== undefined && realPaths.some((path) => `${path}/`.startsWith(`${target}/`));
    return mayLead ? 'it leads to a trusted file' : undefined;
  };
}

/** Returns the RULES files with all that they print, and the symbolic links that are shown as HTML documents. */
function filesInTree(job: Job): string[] {
  const { rules } = job.settings;
  const documents = documentsOf(job.settings).filter((name) => isHtmlDocument(name) && name[0] !== '/');
  const hasRulesName = rules !== '' && rules[0] !== '/';
  const found = findInTree(job, hasRulesName ? [rules, ...documents] : documents);
  return [...filesOfRules(job, found), ...found.filter(isLink)];
}

/**
 * Gives the same text for all paths that may stand for one file. Some file systems ignore the spelling and final dots
 * or spaces, and `gzip_static` and its like send a compressed copy in place of the file.
 */
function normalize(path: string): string {
  let plain = plainSpelling(path);
  while (plain.endsWith('.') || plain.endsWith(' ')) plain = plain.slice(0, -1);
  const isCopy = plain.endsWith('.gz') || plain.endsWith('.br') || plain.endsWith('.zst');
  return isCopy ? plain.slice(0, plain.lastIndexOf('.')) : plain;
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
  const source = { ...templateSourceFor(settings), read, hasSection: () => true };
  if (settings.templatePath !== '') loadWithParts(settings.templatePath, source);
  return paths;
}
