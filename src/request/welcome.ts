// The file that nginx serves for a directory instead of listing it.
import type { Settings } from '../config/settings/table';
import { globFor, inside, type Candidate, type LocationConfig } from '../config/nginx/location-config';
import { triedFile, triesElsewhere } from '../config/nginx/try-files';
import { readNamesAsUtf8 } from '../platform/disk/directory';
import { canRead, tryStat } from '../platform/disk/tracked';
import { dictionary } from '../platform/engine/arrays';
import { compileGlobAnyCase } from '../platform/text/matching/glob';
import { withSlash } from '../platform/text/parsing/paths';
import type { Request } from './model/request';

/** By nginx's own `index`, unless `$autols_index` is set. */
export function indexFile(settings: Settings, request: Request, locationConfig: LocationConfig): Candidate | undefined {
  if (hasOwnIndex(request))
    return settings.index.map((name) => inside(request, name)).find(({ path = '' }) => tryStat(path)?.isFile());
  // nginx gives up at a name that it may not look for, and never comes to a URI after it.
  return locationConfig.index.find(({ path }, at) =>
    path === undefined ? at === 0 || canRead(request.path, 'enter') : tryStat(path),
  );
}

function hasOwnIndex({ variables }: Request): boolean {
  return (variables.autols_index ?? '').trim() !== '';
}

/**
 * Whether the directory must be left to nginx, because nginx may serve something else for it than autols expects.
 * `expectsWelcome` tells that autols would not list it anyway.
 */
export function mustLeaveToNginx(
  request: Request,
  locationConfig: LocationConfig,
  expectsWelcome: boolean,
): { doubt: string } | undefined {
  if (locationConfig.doubt === '' && triesElsewhere(locationConfig, request)) return { doubt: '' };
  if (hasOwnIndex(request)) return undefined;
  const doubt = locationConfig.doubt || (expectsWelcome ? '' : locationConfig.unmodelled);
  return doubt !== '' && mayHaveWelcome(request, locationConfig) ? { doubt } : undefined;
}

/** `index.*`, `default.*` and PHP scripts, in a list of names that stand between slashes. */
const USUAL_WELCOMES = /\/(?:index|default)\.|\.(?:php\d*|phtml|pht|phar)\//i;

function mayHaveWelcome(request: Request, locationConfig: LocationConfig): boolean {
  for (const alternative of locationConfig.alternatives) {
    if (triedFile(alternative) || triesElsewhere(alternative, request)) return true;
    if (alternative.index.some(({ path }) => path === undefined || tryStat(path))) return true;
  }
  const directory = withSlash(request.path);
  if (!canRead(directory, 'list')) return true;
  const names = readNamesAsUtf8(directory);
  if (USUAL_WELCOMES.test(`/${names.join('/')}/`)) return true;

  const isIndexName = dictionary<boolean>();
  const globs = [...locationConfig.welcomeGlobs];
  for (const name of locationConfig.indexNames()) {
    // A URI, or a name that is all variable, would close every directory for the sake of some other site.
    if (name[0] === '/') continue;
    if (name.includes('$')) globs.push(...[globFor(name)].filter((glob) => /[^*]/.test(glob)));
    else if (name.includes('/') && tryStat(directory + name)) return true;
    else isIndexName[name.toLowerCase()] = true;
  }
  const matchers = globs.map(compileGlobAnyCase);
  const isMatch = (name: string): boolean => matchers.some((matches) => matches(name));
  return names.some((name) => isIndexName[name.toLowerCase()] === true || (matchers.length > 0 && isMatch(name)));
}
