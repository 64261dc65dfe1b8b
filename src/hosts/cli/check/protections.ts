// The locations that protect something which a listing's own location does not.
import { readSettings, type Variables } from '../../../config/settings/read';
import { closingOf, handlerIn, inForce, type Block } from '../../../config/nginx/blocks';
import { everyLocation, isRegex } from '../../../config/nginx/match';
import { textsOf, type Directive } from '../../../config/nginx/syntax';
import { directoryAt } from '../../../listing/scan/scan';
import { createJob } from '../../../listing/create-job';
import { whyPathIsHidden } from '../../../listing/visibility/decision';
import { isAppError } from '../../../platform/errors';
import { segmentsOf } from '../../../platform/text/parsing/paths';
import { pathOf } from '../nginx-conf/paths';
import { possibleValues } from './assignments';
import { samplesOf } from './samples';

export const LOGINS = ['auth_basic', 'auth_request', 'auth_jwt', 'auth_pam'];
const HIDING = ['hide', 'ignores', 'dotfiles', 'markers', 'browse'];

export interface Protected {
  other: Block;
  protection: Directive;
}

export function protectedBeside(listing: Block, server: Block): Protected[] {
  return everyLocation(server).flatMap((other) => {
    const protection = other === server || other === listing ? undefined : protectionOf(other, listing);
    return !protection || (!isRegex(other) && (handlerIn(other) || !isSameTree(other, listing)))
      ? []
      : [{ other, protection }];
  });
}

/** What all URIs of a location start with. */
export function startOf(block: Block): string {
  return isRegex(block) ? fixedStartOf(block.pattern) : block.modifier === '@' ? '/' : block.pattern;
}

/** A rule that the listing's location does not have too. A script counts, since an archive would hold its source. */
function protectionOf(block: Block, listing: Block): Directive | undefined {
  const rules = LOGINS.flatMap((name) => inForce(block, name));
  const denials = inForce(block, 'allow', 'deny').filter(({ name }) => name === 'deny');
  const closing = closingOf(block);
  const isRedirect = closing?.name === 'return' && !/^4/.test(closing.args[0].text);
  const script = isRegex(block) ? handlerIn(block) : undefined;
  const spelt = (directive: Directive): string => [directive.name, ...textsOf(directive)].join(' ');
  const isShared = (rule: Directive): boolean => {
    const related =
      rule.name === 'deny' ? ['allow', 'deny'] : rule.name === 'auth_basic' ? ['auth_basic_user_file'] : [rule.name];
    const [theirs, ours] = [block, listing].map((side) =>
      inForce(side, ...related)
        .map(spelt)
        .join(';'),
    );
    return theirs === ours && inForce(listing, rule.name).some(({ args }) => args.at(0)?.text !== 'off');
  };
  return [...rules, ...denials, isRedirect ? undefined : closing, script].find(
    (rule) => rule && rule.args.at(0)?.text !== 'off' && !isShared(rule),
  );
}

/** A location with a root of its own elsewhere protects other files. One without protects those at its URI. */
function isSameTree(other: Block, listing: Block): boolean {
  const hasOwnRoot = other.directives.some(({ name }) => name === 'root' || name === 'alias');
  const [theirs, ours] = [other, listing].map((block) => pathOf(block, other.pattern));
  return !hasOwnRoot || theirs === undefined || ours === undefined || theirs === ours;
}

function fixedStartOf(pattern: string): string {
  const start = /^\^((?:[\w/-]|\\\.)*)/.exec(pattern)?.[1].replaceAll('\\', '') ?? '';
  return start.slice(0, start.lastIndexOf('/') + 1) || '/';
}

export function urisOf(block: Block, start: string): string[] {
  if (!isRegex(block)) return block.modifier === '@' ? [] : [block.pattern];
  return samplesOf(block.pattern).flatMap((sample) => {
    const rest = block.pattern.endsWith('$') ? sample : `${sample}x`;
    return [rest, start + (rest.startsWith('/') ? rest.slice(1) : `x${rest}`)];
  });
}

/** A value from a `map` counts if any of its choices hides: the others are then for those who may see. */
export function isHidden(uri: string, listing: Block, start: string, all: Directive[]): boolean {
  const choices = HIDING.flatMap((name): Variables[] =>
    possibleValues(listing, `$autols_${name}`, all).map((value) => ({ [`autols_${name}`]: value })),
  );
  const first = Object.assign({}, ...choices.toReversed()) as Variables;
  const topUri = start.slice(0, start.lastIndexOf('/') + 1);
  const top = directoryAt(pathOf(listing, topUri) ?? '/nonexistent/', topUri);
  return [{}, ...choices].some((choice) => {
    try {
      const job = createJob({ settings: readSettings({ ...first, ...choice }), root: top, top });
      return (
        whyPathIsHidden(job, segmentsOf(uri.slice(topUri.length)), uri.endsWith('/') ? 'directory' : 'file') !==
        undefined
      );
    } catch (error) {
      // A wrong value has been reported already.
      if (isAppError(error)) return true;
      throw error;
    }
  });
}
