// Finds the locations that protect files which a listing's own location does not protect, and works out whether the
// listing hides those files. The checks for leaks and for thumbnails use this to report what autols would give away.
import { readSettings, type Variables } from '../config/settings/read';
import { blockingDirectiveOf, handlerIn, inForce, type Block } from '../config/nginx/blocks';
import { everyLocation, isRegex } from '../config/nginx/match';
import { diskPathFor } from '../config/nginx/paths';
import { argumentsOf, type Directive } from '../config/nginx/syntax';
import { directoryAt } from '../listing/scan/scan';
import { createJob } from '../listing/create-job';
import { whyPathIsHidden } from '../listing/visibility/decision';
import { flatMap } from '../platform/engine/arrays';
import { replaceAll } from '../platform/engine/strings';
import { isAppError } from '../platform/errors';
import { directoryOf, segmentsOf } from '../platform/text/parsing/paths';
import { possibleValues } from './assignments';
import { samplesOf } from './samples';

/** The directives that make a client authenticate. */
export const LOGIN_DIRECTIVES = ['auth_basic', 'auth_request', 'auth_jwt', 'auth_pam'];
/** The settings that can hide an entry, without their `$autols_` prefix. */
export const HIDING_SETTINGS = ['hide', 'ignores', 'dotfiles', 'markers', 'browse'];

export interface ProtectedLocation {
  /** The location that has the protection, as opposed to the one that lists. */
  other: Block;
  /** The directive that keeps clients from the files, such as `deny` or `auth_basic`. */
  protection: Directive;
}

/**
 * Returns the other locations of the server that have a protection which `listing` lacks. A prefix location is left out
 * if it passes its requests to another module or serves another directory, since it then protects other content.
 */
export function otherProtectedLocations(listing: Block, server: Block): ProtectedLocation[] {
  const start = uriPrefixOf(listing);
  return flatMap(everyLocation(server), (other) => {
    // This cheap test comes first, because a server can have thousands of locations that list.
    if (other === server || other === listing || !(isRegex(other) || other.pattern.startsWith(start))) return [];
    const protection = protectionOf(other, listing);
    return !protection || (!isRegex(other) && (handlerIn(other) || !isSameTree(other, listing)))
      ? []
      : [{ other, protection }];
  });
}

/** Returns the prefix that all URIs of a location share. */
export function uriPrefixOf(block: Block): string {
  return isRegex(block) ? literalPrefixOf(block.pattern) : block.modifier === '@' ? '/' : block.pattern;
}

/**
 * Returns a directive that protects the files of `block` and that `listing` does not have too. A handler for scripts,
 * such as `fastcgi_pass` in a regex location, counts as protection, because an archive would contain their source.
 */
function protectionOf(block: Block, listing: Block): Directive | undefined {
  const rules = flatMap(LOGIN_DIRECTIVES, (name) => inForce(block, name));
  const denyRules = inForce(block, 'allow', 'deny').filter(({ name }) => name === 'deny');
  const closing = blockingDirectiveOf(block);
  const isRedirect = closing?.name === 'return' && !/^4/.test(closing.args[0].text);
  const script = isRegex(block) ? handlerIn(block) : undefined;
  const asText = (directive: Directive): string => [directive.name, ...argumentsOf(directive)].join(' ');
  const isShared = (rule: Directive): boolean => {
    const related =
      rule.name === 'deny' ? ['allow', 'deny'] : rule.name === 'auth_basic' ? ['auth_basic_user_file'] : [rule.name];
    const [theirs, ours] = [block, listing].map((side) =>
      inForce(side, ...related)
        .map(asText)
        .join(';'),
    );
    return theirs === ours && inForce(listing, rule.name).some(({ args }) => args[0]?.text !== 'off');
  };
  return [...rules, ...denyRules, isRedirect ? undefined : closing, script].find(
    (rule) => rule && rule.args[0]?.text !== 'off' && !isShared(rule),
  );
}

/**
 * Whether two locations serve the same files, which is assumed if a path is unknown. A location without its own `root`
 * or `alias` is taken to be meant for the files that the listing has at that URI.
 */
function isSameTree(other: Block, listing: Block): boolean {
  const hasOwnRoot = other.directives.some(({ name }) => name === 'root' || name === 'alias');
  const [theirs, ours] = [other, listing].map((block) => diskPathFor(block, other.pattern));
  return !hasOwnRoot || theirs === undefined || ours === undefined || theirs === ours;
}

/**
 * Returns the literal directory at which a regular expression is anchored, such as "/a/" for `^/a/b.*`, or else "/".
 */
function literalPrefixOf(pattern: string): string {
  const start = replaceAll(/^\^((?:[\w/-]|\\\.)*)/.exec(pattern)?.[1] ?? '', '\\', '');
  return start.slice(0, start.lastIndexOf('/') + 1) || '/';
}

/**
 * Returns sample URIs that a location is likely to match. For a regex location, each sample is given both as it is and
 * below `start`, the prefix of the listing. The caller checks which location really gets each of them.
 */
export function sampleUrisOf(block: Block, start: string): string[] {
  if (!isRegex(block)) return block.modifier === '@' ? [] : [block.pattern];
  return flatMap(samplesOf(block.pattern), (sample) => {
    const rest = block.pattern.endsWith('$') ? sample : `${sample}x`;
    return [rest, start + (rest.startsWith('/') ? rest.slice(1) : `x${rest}`)];
  });
}

/**
 * Returns a test for whether the settings of `listing`, whose prefix is `start`, hide a URI. A setting that comes from
 * a `map` counts if any of its values hides the URI, because the other values are then presumably for clients who may
 * see it.
 */
export function hidingTestFor(listing: Block, start: string, definitions: Directive[]): (uri: string) => boolean {
  const choices = flatMap(HIDING_SETTINGS, (name): Variables[] =>
    possibleValues(listing, `$autols_${name}`, definitions).map((value) => {
      const choice: Variables = {};
      choice[`autols_${name}`] = value;
      return choice;
    }),
  );
  // Each value is tried in turn, while the other settings have their first value.
  const firstValues = choices.reduce((earlier, choice) => Object.assign({}, choice, earlier), {});
  const topUri = directoryOf(start);
  try {
    const top = directoryAt(diskPathFor(listing, topUri) ?? '/nonexistent/', topUri);
    const jobs = (choices.length > 0 ? choices : [{}]).map((choice) =>
      createJob({ settings: readSettings(Object.assign({}, firstValues, choice)), root: top, top }),
    );
    return (uri) => {
      const segments = segmentsOf(uri.slice(topUri.length));
      return jobs.some((job) => whyPathIsHidden(job, segments, uri.endsWith('/') ? 'directory' : 'file') !== undefined);
    };
  } catch (error) {
    // An invalid setting has been reported already, and should not cause a report of a leak as well.
    if (isAppError(error)) return () => true;
    throw error;
  }
}
