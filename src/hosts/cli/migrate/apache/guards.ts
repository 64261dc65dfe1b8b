// What Apache closes by a pattern. A regex location would take requests from the others, so these are `if`s in each.
import { hasWildcard } from '../../../../platform/text/glob';
import { quote } from '../../nginx-conf/write';
import { NO_HANDLER } from '../access';
import { closedFor, Notes, type Statement } from '../model';
import { anywhereInUri, literally, regexOfGlob } from '../patterns';
import { onlyIf } from '../print';
import { accessLines } from './access';
import { isNamed, named, type Section } from './parse';

export interface Guard {
  lines: string[];
  /** A pattern for the URIs that it closes, which Apache does not list either. */
  closes?: string;
}

interface Condition {
  variable: '$uri' | '$request_filename';
  pattern: string;
}

const EVERYTHING: Condition = { variable: '$uri', pattern: '^' };

/** Apache's stock configuration denies these, and they hold passwords. */
export const STOCK_GUARD = onlyIf('$uri', '~', '/\\.ht', 'return 403');

export function isPlain(section: Section): boolean {
  return (
    isNamed(section, /^(?:directory|location)$/) && section.args.length === 1 && !/[[*?]|\$\{/.test(section.args[0])
  );
}

/** `levels` are the sections that apply as a whole. */
export function guardsOf(levels: Section[], notes: Notes): Guard[] {
  const inner = levels
    .flatMap(({ sections }) => sections)
    .filter(
      (section) =>
        !levels.includes(section) && !isPlain(section) && !isNamed(section, /^(?:virtualhost|require\w+|proxy\w*)$/),
    );
  return [
    ...inner.flatMap((section) => guardsOfSection(section, conditionOf(section), notes)),
    ...levels.flatMap((level) => level.statements.flatMap((statement) => guardsOfStatement(statement, level, notes))),
  ];
}

function conditionOf(section: Section): Condition | undefined {
  const [first = '', second = ''] = section.args;
  const regex = first === '~' ? second : isNamed(section, /match$/) ? first : undefined;
  if (first.includes('${')) return undefined;
  if (isNamed(section, /^files/))
    return { variable: '$uri', pattern: regex === undefined ? `/${regexOfGlob(first)}$` : anywhereInUri(regex) };
  const pattern = regex ?? `^${regexOfGlob(first.replace(/\/$/, ''))}(/|$)`;
  if (isNamed(section, /^location/)) return { variable: '$uri', pattern };
  return isNamed(section, /^directory/) ? { variable: '$request_filename', pattern } : undefined;
}

function guardsOfSection(section: Section, condition: Condition | undefined, notes: Notes): Guard[] {
  const { variable, pattern } = condition ?? EVERYTHING;
  const access = accessLines([section], new Notes());
  const runsScripts = named([section], /^sethandler$/).length > 0;
  if (access.length > 0) {
    const reason = runsScripts
      ? NO_HANDLER
      : condition
        ? 'only a denial is translated in such a section'
        : 'its condition is not translated';
    const isExact = condition !== undefined && access.join() === 'deny all;';
    const lines = [
      ...(isExact ? [] : [closedFor(notes, section, reason)]),
      onlyIf(variable, '~', pattern, 'return 403'),
    ];
    return [{ lines, closes: isExact && variable === '$uri' ? pattern : undefined }];
  }
  const stopsListing = named([section], /^options$/).some(
    ({ args }) =>
      args.some((word) => /^-indexes$/i.test(word)) || args.every((word) => !/^[+-]|^(?:all|indexes)$/i.test(word)),
  );
  if (named([section], /^(?:index.*|add(?:description|icon.*)|headername|readmename)$/).length > 0)
    notes.add(section, 'listing directives are translated only in <Directory> and <Location> with a plain path');
  return [
    ...(stopsListing ? [{ lines: [onlyIf(variable, '~', pattern, 'set $autols off')] }] : []),
    ...guardsOf([section], notes),
  ];
}

function guardsOfStatement(statement: Statement, level: Section, notes: Notes): Guard[] {
  const [first = '', second = '', third = ''] = statement.args;
  const deny = (pattern: string, reason?: string, operator = '~'): Guard[] => [
    {
      lines: [
        ...(reason ? [closedFor(notes, statement, reason)] : []),
        onlyIf('$uri', operator, pattern, 'return 403'),
      ],
    },
  ];
  if (isNamed(statement, /^sslrequiressl$/)) return [{ lines: ['if ($https = "") { return 403; }'] }];
  if (isNamed(statement, /^redirect(?:match)?$/) && /^(?:gone|4\d\d)$/i.test(first))
    return deny(isNamed(statement, /match$/) ? second || '^' : `^${literally(second)}`);
  if (isNamed(statement, /^redirect(?:match|permanent|temp)?$/) && statement.args.length > 1)
    return [{ lines: [redirect(statement)] }];
  if (isNamed(statement, /^proxypass(?:match)?$/) && !statement.args.includes('!')) {
    const path = first.includes('://') ? '^' : isNamed(statement, /match$/) ? first : `^${literally(first)}`;
    return deny(path, 'a proxy is not translated, and nginx would send files in its place');
  }
  if (isNamed(statement, /^scriptalias(?:match)?$/) && statement.args.length === 2)
    return deny(isNamed(statement, /match$/) ? first : `^${literally(first)}`, NO_HANDLER);
  if (isNamed(statement, /^add(?:handler|type)$/) && /cgi|php(?!-source)|perl|wsgi|proxy:/i.test(first)) {
    const endings = statement.args.slice(1).map((ending) => literally(ending.replace(/^\./, '')));
    return deny(`\\.(${endings.join('|')})([./]|$)`, NO_HANDLER, '~*');
  }
  if (!isNamed(statement, /^rewriterule$/) || !/[[,]\s*(?:f|forbidden|g|gone|r(?:edirect)?=4\d\d)\s*[,\]]/i.test(third))
    return [];
  const isConditional = level.statements
    .slice(0, level.statements.indexOf(statement))
    .some((other) => isNamed(other, /^rewritecond$/));
  const pattern = first.startsWith('!') ? '^' : first.startsWith('^/') ? first : anywhereInUri(first);
  const reason =
    isConditional || first.startsWith('!') ? 'the conditions of a RewriteRule are not translated' : undefined;
  return deny(pattern, reason, /[[,]\s*(?:nc|nocase)/i.test(third) ? '~*' : '~');
}

/** Files may still lie where it leads away from. */
function redirect(statement: Statement): string {
  const [path, target] = statement.args.slice(-2);
  const flag = /permanent|^30[18]$/i.test(statement.args.length > 2 ? statement.args[0] : statement.name)
    ? 'permanent'
    : 'redirect';
  if (isNamed(statement, /match$/))
    return `rewrite ${quote(path)} ${quote(target.replace(/\$(?!\d)/g, '%24'))} ${flag};`;
  const rest = path.endsWith('/') ? '(.*)' : '(/.*|)$';
  return `rewrite ${quote(`^${literally(path)}${rest}`)} ${quote(`${target.replaceAll('$', '%24')}$1`)} ${flag};`;
}

export function appliesToPath(section: Section, path: string): boolean {
  const [written] = section.args;
  const start = written.replace(/\/$/, '');
  return hasWildcard(written) ? new RegExp(`^${regexOfGlob(start)}/`).test(path) : path.startsWith(`${start}/`);
}
