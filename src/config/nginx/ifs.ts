// nginx's `if`: of several that hold for a request, only the last one's directives count.
import { matchesRegex } from './match';
import { textsOf, type Directive } from './syntax';

const REWRITE_MODULE = ['set', 'rewrite', 'return', 'break', 'rewrite_log', 'uninitialized_variable_warn'];
const PATH_VARIABLES = ['$uri', '$document_uri', '$request_uri', '$request_filename', '$fastcgi_script_name'];

/** Whether it is one of those in autols.conf. */
export function isOwnIf(directive: Directive): boolean {
  return /^\$autols_(?:detour|file|path|verb|takes)$/.test(
    conditionOf(directive).find((word) => word[0] === '$') ?? '',
  );
}

export function guardIn({ directives }: { directives: Directive[] }): Directive | undefined {
  return directives.find((directive) => directive.name === 'if' && conditionOf(directive)[0] === '$autols_hidden');
}

export function conditionOf(directive: Directive): string[] {
  const words = textsOf(directive);
  const last = words.length - 1;
  return words
    .map((word, at) => word.slice(at === 0 ? 1 : 0, at === last ? -1 : undefined))
    .filter((word, at) => word !== '' || (at > 0 && at < last));
}

/** The operator's `if` blocks that may hold for the GET of a directory, and let the request go on. */
export function ifsForDirectories(directives: Directive[]): Directive[] {
  return directives.filter(
    (directive) =>
      directive.name === 'if' &&
      !isOwnIf(directive) &&
      !directive.children?.some(leavesLocation) &&
      mayHoldForDirectory(conditionOf(directive)),
  );
}

/** What an `if` configures, as against what it does. */
export function settingsIn({ children = [] }: Directive): Directive[] {
  return children.filter(({ name }) => !REWRITE_MODULE.includes(name));
}

export function mayEndInSlash(pattern: string): boolean {
  const ending = /(?:[A-Za-z0-9][)?]*|\[\^\/\]\)?)\$$/.exec(pattern);
  const isExtension = /\\\.\(?(?:\?:)?[\w|?[\]-]+\)?(?:\$|\(\\\?.*)?$/.test(pattern);
  return !isExtension && (!ending || /\\[wSDW][)?]*\$$/.test(pattern));
}

function leavesLocation(directive: Directive): boolean {
  const [, target = '', flag = ''] = textsOf(directive);
  return (
    directive.name === 'return' ||
    (directive.name === 'rewrite' &&
      (/^(?:last|redirect|permanent)$/.test(flag) || /^(?:https?:|\$scheme)/.test(target)))
  );
}

function mayHoldForDirectory([left, operator = '', right = '']: string[]): boolean {
  if (/^!?-[fdex]$/.test(left)) return operator !== '$request_filename' || /^(?:-[dex]|!-f)$/.test(left);
  const isNegated = operator.startsWith('!');
  const test = operator.slice(isNegated ? 1 : 0);
  if (left === '$request_method' && test !== '') {
    return ['GET', 'HEAD'].some(
      (method) => (test === '=' ? method === right : matchesRegex(test, right, method)) !== isNegated,
    );
  }
  if (isNegated || test === '' || !PATH_VARIABLES.includes(left)) return true;
  return test === '=' ? right.endsWith('/') : mayEndInSlash(right);
}
