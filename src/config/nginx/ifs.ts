// Reasons about the `if` blocks of a location. They matter because autols itself runs inside an `if`, and of several
// that match a request, nginx applies only the configuration of the last one.
import { matchesRegex } from './match';
import { argumentsOf, type Directive } from './syntax';

/** The directives of the rewrite module run in every `if` that matches, and not only in the last one. */
const REWRITE_DIRECTIVES = ['set', 'rewrite', 'return', 'break', 'rewrite_log', 'uninitialized_variable_warn'];
/** These variables hold the requested path, which is taken to end in a slash for a directory. */
export const PATH_VARIABLES = ['$uri', '$document_uri', '$request_uri', '$request_filename', '$fastcgi_script_name'];

/** Only autols.conf and autols-manage.conf test these variables. */
const TESTED_BY_INCLUDES = /\$autols_(?:judged_uri|file|path|verb|takes|skip|writes|refused)\b/;

/**
 * Whether this `if` comes from one of our includes. Each of those tests an internal variable, except the ones with
 * which autols-manage.conf tests the method, and they set `$autols_writes`.
 */
export function isOwnIf({ args, children = [] }: Directive): boolean {
  return (
    args.some(({ text }) => TESTED_BY_INCLUDES.test(text)) ||
    children.some((child) => child.name === 'set' && child.args[0]?.text === '$autols_writes')
  );
}

/** Returns the guard: the `if ($autols_hidden)` with which a location refuses requests for hidden files. */
export function guardIn({ directives }: { directives: Directive[] }): Directive | undefined {
  return directives.find((directive) => directive.name === 'if' && conditionOf(directive)[0] === '$autols_hidden');
}

/** Returns the words of an `if` condition without the parentheses around it, such as `['$uri', '~', '/$']`. */
export function conditionOf(directive: Directive): string[] {
  const words = argumentsOf(directive);
  const last = words.length - 1;
  return words
    .map((word, at) => word.slice(at === 0 ? 1 : 0, at === last ? -1 : undefined))
    .filter((word, at) => word !== '' || (at > 0 && at < last));
}

/**
 * Returns the operator's `if` blocks that may match a GET of a directory, and that keep the request in the location.
 */
export function ifsForDirectories(directives: Directive[]): Directive[] {
  return ifsForMethods(directives, ['GET', 'HEAD']).filter((directive) => mayMatchDirectory(conditionOf(directive)));
}

/**
 * Returns the operator's `if` blocks that may match one of these methods, and that keep the request in the location.
 */
export function ifsForMethods(directives: Directive[], methods: string[]): Directive[] {
  return directives.filter(
    (directive) =>
      directive.name === 'if' &&
      !isOwnIf(directive) &&
      !directive.children?.some(leavesLocation) &&
      methods.some((method) => mayMatchMethod(conditionOf(directive), method)),
  );
}

/** Returns the directives with which an `if` configures the request. They are lost if a later `if` matches too. */
export function configDirectivesIn({ children = [] }: Directive): Directive[] {
  return children.filter(({ name }) => !REWRITE_DIRECTIVES.includes(name));
}

/**
 * Whether a regular expression may match a path that ends in a slash. This is a heuristic: the answer is no only if the
 * pattern ends in a file extension, or is anchored after a letter, a digit or `[^/]`.
 */
export function mayEndInSlash(pattern: string): boolean {
  const ending = /(?:[A-Za-z0-9][)?]*|\[\^\/\]\)?)\$$/.exec(pattern);
  const isExtension = /\\\.\(?(?:\?:)?[\w|?[\]-]+\)?(?:\$|\(\\\?.*)?$/.test(pattern);
  return !isExtension && (!ending || /\\[wSDW][)?]*\$$/.test(pattern));
}

function leavesLocation(directive: Directive): boolean {
  const [, target = '', flag = ''] = argumentsOf(directive);
  return (
    directive.name === 'return' ||
    (directive.name === 'rewrite' &&
      (/^(?:last|redirect|permanent)$/.test(flag) || /^(?:https?:|\$scheme)/.test(target)))
  );
}

/** Whether a condition can be true for a request with this method. A condition that is not understood can be. */
function mayMatchMethod([left, operator = '', right = '']: string[], method: string): boolean {
  if (left !== '$request_method' || operator === '') return true;
  const isNegated = operator.startsWith('!');
  const test = operator.slice(isNegated ? 1 : 0);
  return (test === '=' ? method === right : matchesRegex(test, right, method)) !== isNegated;
}

/** Whether a condition can be true for a directory. A condition that is not understood can be. */
function mayMatchDirectory([left, operator = '', right = '']: string[]): boolean {
  // A file test has only two words, such as "-f $request_filename", so `operator` holds the path here.
  if (/^!?-[fdex]$/.test(left)) return operator !== '$request_filename' || /^(?:-[dex]|!-f)$/.test(left);
  const isNegated = operator.startsWith('!');
  const test = operator.slice(isNegated ? 1 : 0);
  if (isNegated || test === '' || !PATH_VARIABLES.includes(left)) return true;
  return test === '=' ? right.endsWith('/') : mayEndInSlash(right);
}
