// Tells nginx's own variables, which may be written `${name}` too, from the placeholders of a template.
import { everyDirective, textsOf, type Directive } from '../../../../config/nginx/syntax';
import type { Notes } from '../notes';
import { refusePlaceholders } from '../placeholders';
import { statementOf } from './statements';

/** The variables of nginx and its stock modules, by their names or the starts of those. */
const BUILT_IN =
  /^(?:(?:arg|autols|binary|body|bytes|connection|content|cookie|date|document|fastcgi|geoip2?|gzip|http|limit|proxy|realip|remote|request|secure_link|sent|server|ssl|tcpinfo|time|uid|upstream)_\w+|\d|args|connection|dollar|host|hostname|http[23s]|invalid_referer|is_args|msec|nginx_version|pid|pipe|query_string|realpath_root|request|scheme|status|uri)$/i;

/** These directives carry text for a page, or code, in which braces are common. */
const CARRIES_TEXT =
  /(?:^|[;{])\s*(?:sub_filter|subs_filter|return\s+200|log_format|\w+_by_lua\w*)\s|^\s*(?:local\s|['"])/;

/** Refuses what can only be a placeholder. `all` is the text of every file that has been read. */
export function refuseTemplate(path: string, text: string, all: string[]): void {
  refusePlaceholders(path, text, (found, line) => {
    if (!found.startsWith('$')) return CARRIES_TEXT.test(line);
    const name = /^\$\{?(\w+)\}?$/.exec(found)?.[1];
    return name !== undefined && (/[a-z]|^\d$/.test(name) || isBuiltInCapitals(name) || isDefined(name, all));
  });
}

/** A `${name}` in lower case may be a placeholder, or a variable from a file that migrate was not given. */
export function noteUndefinedVariables(directives: Directive[], all: string[], notes: Notes): void {
  for (const directive of everyDirective(directives)) {
    for (const [found, name] of textsOf(directive)
      .join(' ')
      .matchAll(/\$\{(\w+)\}/g)) {
      if (BUILT_IN.test(name) || isDefined(name, all)) continue;
      const assumption = `${found} is taken for a variable that is set elsewhere; if it is a placeholder, fill it in`;
      notes.guessed(statementOf(directive), assumption);
    }
  }
}

/** nginx ignores the case of a variable, and a few are often written in capitals outside templates too. */
function isBuiltInCapitals(name: string): boolean {
  return /^(?:REMOTE_(?:ADDR|USER)|REQUEST_(?:URI|METHOD)|QUERY_STRING|HTTP_HOST)$/.test(name);
}

/** By `set`, `map`, `geo` and their like, or by a named capture. */
function isDefined(name: string, all: string[]): boolean {
  const definition = new RegExp(`set\\w*\\s+\\$${name}\\s|\\s\\$${name}\\s*\\{|\\(\\?P?[<']${name}[>']`, 'i');
  return all.some((text) => definition.test(text));
}
