// Distinguishes the placeholders of a template from nginx's own variables, which may also be written as `${name}`.
import { everyDirective, argumentsOf, type Directive } from '../../../../config/nginx/syntax';
import type { Notes } from '../notes';
import { refusePlaceholders } from '../placeholders';
import { statementOf } from './statements';

/** Matches the variables of nginx and its stock modules, by their whole name or by a prefix such as `http_`. */
const BUILT_IN =
  /^(?:(?:arg|autols|binary|body|bytes|connection|content|cookie|date|document|fastcgi|geoip2?|gzip|http|limit|proxy|realip|remote|request|secure_link|sent|server|ssl|tcpinfo|time|uid|upstream)_\w+|\d|args|connection|dollar|host|hostname|http[23s]|invalid_referer|is_args|msec|nginx_version|pid|pipe|query_string|realpath_root|request|scheme|status|uri)$/i;

/**
 * Matches a line that holds text for a page or Lua code, where something like `{{ x }}` may well be meant literally.
 */
const CARRIES_TEXT =
  /(?:^|[;{])\s*(?:sub_filter|subs_filter|return\s+200|log_format|\w+_by_lua\w*)\s|^\s*(?:local\s|['"])/;

/** Throws if `text` has something that can only be a placeholder. `all` is the text of every file read so far. */
export function refuseTemplate(path: string, text: string, all: string[]): void {
  refusePlaceholders(path, text, (found, line) => {
    if (!found.startsWith('$')) return CARRIES_TEXT.test(line);
    const name = /^\$\{?(\w+)\}?$/.exec(found)?.[1];
    return name !== undefined && (/[a-z]|^\d$/.test(name) || isBuiltInCapitals(name) || isDefined(name, all));
  });
}

/** Notes each `${name}` that nothing defines. It may be a placeholder, or a variable from a file that was not given. */
export function noteUndefinedVariables(directives: Directive[], all: string[], notes: Notes): void {
  for (const directive of everyDirective(directives)) {
    for (const [found, name] of argumentsOf(directive)
      .join(' ')
      .matchAll(/\$\{(\w+)\}/g)) {
      if (BUILT_IN.test(name) || isDefined(name, all)) continue;
      const assumption = `${found} is taken for a variable that is set elsewhere; if it is a placeholder, fill it in`;
      notes.guessed(statementOf(directive), assumption);
    }
  }
}

/** Whether it is one of the few variables that people often write in capitals, which works as nginx ignores case. */
function isBuiltInCapitals(name: string): boolean {
  return /^(?:REMOTE_(?:ADDR|USER)|REQUEST_(?:URI|METHOD)|QUERY_STRING|HTTP_HOST)$/.test(name);
}

/** Whether one of the texts defines the variable, by `set`, `map`, `geo` or the like, or as a named capture. */
function isDefined(name: string, all: string[]): boolean {
  const definition = new RegExp(`set\\w*\\s+\\$${name}\\s|\\s\\$${name}\\s*\\{|\\(\\?P?[<']${name}[>']`, 'i');
  return all.some((text) => definition.test(text));
}
