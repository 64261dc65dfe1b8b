// For nginx, the result is the operator's own configuration, with only the listing directives replaced.
import { handlerIn, inForce, own, serversIn, type Block } from '../../../../config/nginx/blocks';
import { everyLocation, isRegex } from '../../../../config/nginx/match';
import { parseConfiguration, textsOf, type Directive } from '../../../../config/nginx/syntax';
import { checkListing, canMatchDirectories } from '../../check/drop-in';
import { readInput } from '../../input';
import { quote } from '../../nginx-conf/write';
import { packagePath } from '../../package';
import type { Server } from '../model';
import type { Notes, Statement } from '../notes';
import { INCLUDE, settingLines } from '../print';
import { isListerDirective, listerDirectivesIn, listerOf, translate, Untranslatable } from './directives';
import { noteUndefinedVariables } from './placeholders';
import { Source } from './source';
import { statementOf } from './statements';

/** What decides who gets which files. Each group is inherited as one. */
// prettier-ignore
const INHERITED = [
  ['root'], ['index'], ['allow', 'deny'], ['satisfy'], ['auth_basic'], ['auth_basic_user_file'], ['auth_request'], ['disable_symlinks'],
];

const NO_LISTING = 'autoindex off;';

const spelt = (directive: Directive): string => `${[directive.name, ...textsOf(directive).map(quote)].join(' ')};`;

export function fromNginx(path: string, notes: Notes): Server[] {
  const source = new Source(path);
  for (const include of source.missing.filter((directive) => !spelt(directive).includes('mime.types')))
    notes.guessed(statementOf(include), 'it was not found, so it is kept and taken to say nothing about listings');
  noteUndefinedVariables(source.directives, source.texts, notes);
  return serversIn(source.directives).flatMap((server) => serverOf(server, source, notes));
}

function serverOf(server: Block, source: Source, notes: Notes): Server[] {
  const [, ...locations] = everyLocation(server);
  // What no location takes is served by the server block itself, where js_content cannot stand.
  const hasCatchAll = server.children.some(({ modifier, pattern }) => pattern === '/' && /^(?:\^~)?$/.test(modifier));
  const tries = own(server, 'try_files');
  const catchAll = hasCatchAll ? [] : linesFor({ ...server, directives: tries, parent: server }, notes);
  const needsCatchAll = catchAll.some((line) => line !== NO_LISTING);
  let lists = needsCatchAll;
  for (const block of locations) {
    const lines = linesFor(block, notes);
    lists ||= lines.some((line) => line !== NO_LISTING);
    if (block.opening) source.append(block.opening, lines);
  }
  if (!lists) return [];

  for (const block of [server, ...locations])
    for (const directive of block.directives.filter(isListerDirective)) source.remove(directive);
  for (const directive of server.directives.filter(({ name }) =>
    /^(?:listen|server_name|http2|ssl|ssl_\w+)$/.test(name),
  ))
    source.remove(directive);
  const inherited = INHERITED.flatMap((names) => inForce(server, ...names)).filter(
    (directive) => !server.directives.includes(directive),
  );
  const added = needsCatchAll
    ? `location / {\n${[...tries.map(spelt), ...catchAll].map((line) => `    ${line}\n`).join('')}}`
    : '';
  const names = own(server, 'server_name').flatMap(textsOf);
  return [
    {
      remark: names.length > 0 ? `In the server ${names.join(' ')}` : undefined,
      text: [inherited.map(spelt).join('\n'), source.inside(server.opening), added].filter(Boolean).join('\n\n'),
    },
  ];
}

/** What takes the place of a location's listing directives. */
function linesFor(block: Block, notes: Notes): string[] {
  const lister = listerOf(block);
  if (!mayTakeDirectories(block) || (handlerIn(block) ?? own(block, 'return').at(0))) return [];
  if (lister === undefined || !reachesDirectories(block))
    return listerDirectivesIn(block).length > 0 ? [NO_LISTING] : [];

  const include = packagePath('nginx', 'autols.conf');
  const directives = [...block.directives, ...parseConfiguration(include, readInput(include))];
  const obstacles = checkListing({ ...block, directives, children: [] }).filter(({ isHint }) => !isHint);
  const location = { name: 'location', args: [block.pattern || '/'] };
  const reasons = obstacles.map(({ message, position = directives[0].position }): Reason => [
    { ...location, position },
    message,
  ]);
  if (reasons.length > 0) return withoutAutols(block, lister, reasons, notes);
  try {
    return [...settingLines(translate(block, lister, notes)), INCLUDE];
  } catch (error) {
    if (!(error instanceof Untranslatable)) throw error;
    return withoutAutols(block, lister, [[error.statement, error.message]], notes);
  }
}

type Reason = [statement: Statement, text: string];

/** The location keeps its lister, unless that is the C module, which autols replaces as a whole. */
function withoutAutols(block: Block, lister: string, reasons: Reason[], notes: Notes): string[] {
  if (lister === 'autols') {
    const decision = 'Decide how to set this location up, and then include autols in it.';
    return [...reasons.map((reason) => notes.closed(...reason, decision)), NO_LISTING];
  }
  for (const [statement, text] of reasons) notes.dropped(statement, `not switched to autols, as ${text}`);
  return listerDirectivesIn(block).map(spelt);
}

/** A pattern rules directories out only if it is anchored at its end: `\.well-known` looks like an extension, but is none. */
function mayTakeDirectories(block: Block): boolean {
  if (canMatchDirectories(block)) return true;
  const hasAlternatives = block.pattern.replace(/\\.|\((?:\\.|[^()\\])*\)/g, '').includes('|');
  return isRegex(block) && (!block.pattern.endsWith('$') || hasAlternatives);
}

/** Otherwise the old lister never had its turn. */
function reachesDirectories(block: Block): boolean {
  return own(block, 'try_files').every((directive) =>
    textsOf(directive)
      .slice(0, -1)
      .some((name) => name.endsWith('/')),
  );
}
