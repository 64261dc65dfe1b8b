// lighttpd's conditions add up, where nginx chooses one location. So what they close is said once, for the whole server.
import { quote } from '../../nginx-conf/write';
import { basicLogin, networksOf, NO_HANDLER, PHP_GUARD, realmOf } from '../access';
import { closedFor, Notes, type Statement } from '../model';
import { literally } from '../patterns';
import { onlyIf } from '../print';
import { allOf, choosesServer, patternOf } from './conditions';
import { isDisabled, type Assignment, type Block } from './parse';

const REALM = '$realm';
const LOGIN_KEYS = ['method', 'realm', 'require', 'algorithm', 'nonce-secret', 'userhash'];
/** The scripts of Debian's stock configuration that print no access rules. */
const HARMLESS_SCRIPTS = /create-mime|use-ipv6/;

interface Context {
  /** All of which the URI matches. */
  patterns: string[];
  /** A condition that is not translated, and so is taken to hold. */
  assumed?: Statement;
  settings: Assignment[];
}

/** `blocks` are the whole configuration, and then the conditions that lead to one server. */
export function accessLines(blocks: Block[], notes: Notes): string[] {
  const userFiles = new Set<string>();
  const visit = (block: Block, outer: Context): string[] => {
    const context = { ...outer, settings: [...outer.settings, ...block.assignments] };
    const own = block.assignments.flatMap((assignment) => linesOf(assignment, context, userFiles, notes));
    const inner = block.blocks.flatMap((child) => {
      const { condition } = child;
      if (!condition || condition.name === 'global' || blocks.includes(child)) return visit(child, context);
      if (choosesServer(condition) && context.patterns.length === 0 && !context.assumed) return [];
      const pattern = patternOf(condition);
      if (pattern !== undefined) return visit(child, { ...context, patterns: [...context.patterns, pattern] });
      return addressLines(child, condition, context) ?? visit(child, { ...context, assumed: condition });
    });
    return [...own, ...inner];
  };
  const isWhole = blocks[0].assignments.some(({ name }) => name === 'server.modules');
  const lines = [...(isWhole ? [] : PHP_GUARD), ...visit(blocks[0], { patterns: [], settings: [] })];
  return userFiles.size === 0 ? lines : [`set ${REALM} off;`, ...lines, ...basicLogin(REALM, [...userFiles][0])];
}

/** The usual way to keep a whole server to one network. */
function addressLines(
  { assignments, blocks }: Block,
  { name, args }: Statement,
  context: Context,
): string[] | undefined {
  const networks = name === '$HTTP["remoteip"]' && args[0] === '!=' ? networksOf(args[1]) : undefined;
  const deniesAll =
    assignments.length === 1 && assignments[0].name === 'url.access-deny' && assignments[0].args.includes('');
  if (!networks || !deniesAll || blocks.length + context.patterns.length > 0 || context.assumed) return undefined;
  return [...networks.map((network) => `allow ${network};`), 'deny all;'];
}

function linesOf(assignment: Assignment, context: Context, userFiles: Set<string>, notes: Notes): string[] {
  const { name, args } = assignment;
  const { assumed } = context;
  const deny = (
    patterns: string[],
    reason = assumed && `the condition on ${assumed.name} is not translated`,
  ): string[] => [
    ...(reason ? [closedFor(notes, assignment, reason)] : []),
    onlyIf('$uri', '~', allOf([...context.patterns, ...patterns]), 'return 403'),
  ];
  const endingIn = (endings: string[]): string[] =>
    endings.includes('') ? [] : [`(${endings.map(literally).join('|')})$`];

  if (name === 'server.follow-symlink' && isDisabled(assignment)) return ['disable_symlinks on;'];
  if (args.length === 0) return [];
  if (name === 'url.access-deny' || name === 'static-file.exclude-extensions') return deny(endingIn(args));
  if (name === 'url.access-allow')
    return deny(
      endingIn(args)
        .map((pattern) => `^(?!.*${pattern})`)
        .concat(args.includes('') ? ['(?!)'] : []),
    );
  if (name === 'include' || (name === 'include_shell' && !HARMLESS_SCRIPTS.test(args.join())))
    return deny([], 'it was not read, and may hold access rules');
  if (/^(?:(?:fastcgi|scgi)\.server|cgi\.assign)$/.test(name)) {
    const keys =
      name === 'cgi.assign'
        ? args.filter((_, at) => at % 2 === 0)
        : [args[0], ...args.filter((text) => /^\.\w+$/.test(text))];
    const patterns = [...new Set(keys)].map((key) =>
      key.startsWith('/') ? `^${literally(key)}` : `${literally(key)}(/|$)`,
    );
    return deny([patterns.join('|')], NO_HANDLER);
  }
  if (name !== 'auth.require') return [];

  const valueOf = (setting: string): string =>
    context.settings.findLast((other) => other.name === setting)?.args.at(0) ?? '';
  const file = valueOf('auth.backend') === 'htpasswd' ? valueOf('auth.backend.htpasswd.userfile') : '';
  return loginsIn(args).flatMap(({ prefix, options }) => {
    const patterns = prefix === '' ? [] : [`^${literally(prefix)}`];
    const isPlain =
      options.get('method') === 'basic' && options.get('require') === 'valid-user' && /^\/[^$]*$/.test(file);
    if (!isPlain || [...userFiles].some((other) => other !== file))
      return deny(patterns, 'only Basic logins of any user in one htpasswd file are translated');
    userFiles.add(file);
    return [
      onlyIf(
        '$uri',
        '~',
        allOf([...context.patterns, ...patterns]),
        `set ${REALM} ${quote(realmOf(options.get('realm')))}`,
      ),
    ];
  });
}

function loginsIn(args: string[]): { prefix: string; options: Map<string, string> }[] {
  const logins: { prefix: string; options: Map<string, string> }[] = [];
  for (let at = 0; at < args.length; at++) {
    if (logins.length > 0 && LOGIN_KEYS.includes(args[at])) logins[logins.length - 1].options.set(args[at], args[++at]);
    else logins.push({ prefix: args[at], options: new Map() });
  }
  return logins;
}
