// Checks the headers of a share. autols-manage.conf adds a Content-Security-Policy, and in nginx a block that has any
// `add_header` inherits none from outside. So the include can make a location lose the operator's headers, and an `if`
// with an `add_header` can make it lose the policy.
import { inForce, ownDirectives, valueOf, type Block } from '../../config/nginx/blocks';
import { ifsForMethods } from '../../config/nginx/ifs';
import { argumentsOf, type Directive } from '../../config/nginx/syntax';
import { distinct, flatMap } from '../../platform/engine/arrays';
import type { Problem } from '../problem';
import { allowsNewFiles, type Share } from './share';

/** What a location needs if it serves uploads without the include. */
export const POLICY_LINE = `add_header Content-Security-Policy "script-src 'none'; form-action 'none'";`;

export function checkHeaders(share: Share): Problem[] {
  // From nginx 1.29.3 on, this directive makes a block keep the headers from outside.
  if (valueOf(share.block, 'add_header_inherit') === 'merge') return [];
  return [...checkLostHeaders(share.block), ...(allowsNewFiles(share) ? checkLostPolicy(share.block) : [])];
}

/** Whether an `add_header` keeps an HTML or SVG file from running scripts of its own. */
export function stopsScripts(directive: Directive): boolean {
  const [name = '', value = ''] = argumentsOf(directive).map((text) => text.toLowerCase());
  if (name === 'content-disposition') return value.startsWith('attachment');
  if (name !== 'content-security-policy') return false;
  if (value === '$autols_policy' || /(?:^|;)\s*sandbox(?![^;]*allow-scripts)/.test(value)) return true;
  // 'self' would allow a script that was uploaded too.
  const sources = (/script-src\s([^;]*)/.exec(value) ?? /default-src\s([^;]*)/.exec(value))?.[1];
  return sources !== undefined && /^(?:\s*'(?:none|sha\d+-[^']+)')+\s*$/.test(sources);
}

function checkLostHeaders(block: Block): Problem[] {
  const nameOf = ({ args }: Directive): string => args[0]?.text ?? '';
  const own = ownDirectives(block, 'add_header').filter(({ args }) => args[1]?.text !== '$autols_policy');
  const repeated = own.map((directive) => nameOf(directive).toLowerCase());
  const outer = inForce(block.parent, 'add_header').map(nameOf);
  const lost = distinct(outer.filter((name) => !repeated.includes(name.toLowerCase())));
  const message = `this location does not send ${lost.join(', ')}, as autols-manage.conf has an add_header and nginx then inherits none; repeat those add_header lines here`;
  // A location with headers of its own has never had those from outside.
  return lost.length > 0 ? [{ message, position: block.opening?.position, isHint: own.length > 0 }] : [];
}

function checkLostPolicy(block: Block): Problem[] {
  return flatMap(ifsForMethods(block.directives, ['GET']), ({ children = [] }) => {
    const headers = children.filter(({ name }) => name === 'add_header');
    const message =
      'where this "if" holds, its add_header replaces the Content-Security-Policy, so an uploaded page can run scripts; write it outside the "if", with a value from a "map"';
    return headers.length > 0 && !headers.some(stopsScripts) ? [{ message, position: headers[0].position }] : [];
  });
}
