// Who may enter: Require, and the older Order, Allow and Deny. What nginx cannot say exactly is closed.
import { quote } from '../../nginx-conf/write';
import { basicLogin, networksOf, NO_HANDLER, realmOf } from '../access';
import { closedFor, Notes, type Statement } from '../model';
import { literally } from '../patterns';
import { onlyIf } from '../print';
import { isNamed, named, type Section } from './parse';

interface Gate {
  deny: string[];
  /** Absent where any other address may enter. */
  allow?: string[];
  /** `users` is empty where any of them may. */
  login?: { users: string[]; from: Statement };
  /** The address or the login is enough. */
  isEither?: boolean;
}

class Inexpressible extends Error {
  constructor(
    readonly statement: Statement,
    reason = 'nginx has no such rule',
  ) {
    super(reason);
  }
}

const OPEN: Gate = { deny: [] };
const CLOSED: Gate = { deny: [], allow: [] };
const GROUPS = /^require(?:all|any|none)$/;
const OLD_RULES = /^(?:order|allow|deny)$/;

const isOpen = ({ deny, allow, login }: Gate): boolean => deny.length === 0 && !allow && !login;
const isClosed = ({ allow, isEither }: Gate): boolean => allow?.length === 0 && !isEither;

export function hasAccessRules(section: Section): boolean {
  return requirementsIn(section).length + named([section], OLD_RULES).length > 0;
}

/** nginx's directives for the sections that apply, outermost first. Empty where all may enter. */
export function accessLines(levels: Section[], notes: Notes): string[] {
  try {
    return linesOf(gateOf(levels), levels);
  } catch (error) {
    if (!(error instanceof Inexpressible)) throw error;
    return [closedFor(notes, error.statement, error.message), 'deny all;'];
  }
}

function gateOf(levels: Section[]): Gate {
  const doubt = levels.flatMap(({ doubts }) => doubts).at(0);
  if (doubt) throw new Inexpressible(doubt.statement, doubt.reason);
  const odd = named(levels, /^(?:authmerging|sslrequire|sslverifyclient|sethandler)$/).findLast(
    ({ args }) => !/^(?:off|none|optional\w*|default-handler)$/i.test(args.join(' ')),
  );
  if (odd) throw new Inexpressible(odd, isNamed(odd, /^sethandler$/) ? NO_HANDLER : undefined);

  // A section's own rules replace those further out, such as the stock denial of "/".
  const modern = levels.findLast((level) => requirementsIn(level).length > 0);
  const old = levels.findLast((level) => named([level], OLD_RULES).length > 0);
  const gates = [
    ...(modern ? [anyOf(requirementsIn(modern).map(gateOfRule), modern)] : []),
    ...(old ? [oldGate(old)] : []),
  ];
  const isAny = /^any$/i.test(named(levels, /^satisfy$/).at(-1)?.args[0] ?? '');
  return old && modern && isAny ? anyOf(gates, old) : allOf(gates, modern ?? levels[0]);
}

function requirementsIn(section: Section): (Statement | Section)[] {
  return [...named([section], /^require$/), ...section.sections.filter((inner) => isNamed(inner, GROUPS))];
}

function gateOfRule(rule: Statement | Section): Gate {
  if ('sections' in rule) {
    const gates = requirementsIn(rule).map(gateOfRule);
    if (isNamed(rule, /^requireall$/)) return allOf(gates, rule);
    return isNamed(rule, /^requireany$/) ? anyOf(gates, rule) : negated(anyOf(gates, rule), rule);
  }
  const [written = '', ...values] = rule.args;
  const kind = written.toLowerCase();
  if (kind === 'not') return negated(gateOfRule({ ...rule, args: values }), rule);
  if (kind === 'all') return /^granted$/i.test(values.join()) ? OPEN : CLOSED;
  if (kind === 'method') return values.includes('GET') ? OPEN : CLOSED;
  if (kind === 'ip' || kind === 'local')
    return { deny: [], allow: networks(kind === 'ip' ? values : ['localhost'], rule) };
  if (kind === 'valid-user' || (kind === 'user' && values.length > 0))
    return { deny: [], login: { users: kind === 'user' ? values : [], from: rule } };
  throw new Inexpressible(rule);
}

function networks(written: string[], from: Statement): string[] {
  return written.flatMap((text) => {
    const found = networksOf(text);
    if (!found) throw new Inexpressible(from, `nginx goes by addresses, and ${text} is none`);
    return found;
  });
}

function negated({ deny, allow, login }: Gate, from: Statement): Gate {
  if (deny.length > 0 || login) throw new Inexpressible(from);
  return allow ? { deny: allow } : CLOSED;
}

function anyOf(all: Gate[], from: Statement): Gate {
  if (all.some(isOpen)) return OPEN;
  const gates = all.filter((gate) => !isClosed(gate));
  if (gates.length < 2) return gates.at(0) ?? CLOSED;
  const logins = gates.flatMap(({ login }) => login ?? []);
  const users = logins.every((login) => login.users.length > 0) ? logins.flatMap((login) => login.users) : [];
  const allow = gates.flatMap((gate) => gate.allow ?? []);
  const isMixed = gates.some((gate) => gate.deny.length > 0 || (gate.allow && gate.login && !gate.isEither));
  if (isMixed || (allow.length > 0 && users.length > 0)) throw new Inexpressible(logins.at(0)?.from ?? from);
  const login = logins.length > 0 ? { users, from: logins[0].from } : undefined;
  return {
    deny: [],
    allow: allow.length > 0 ? allow : undefined,
    login,
    isEither: allow.length > 0 && login !== undefined,
  };
}

function allOf(all: Gate[], from: Statement): Gate {
  if (all.some(isClosed)) return CLOSED;
  const gates = all.filter((gate) => !isOpen(gate));
  if (gates.length < 2) return gates.at(0) ?? OPEN;
  const [allows, logins] = [gates.filter(({ allow }) => allow), gates.filter(({ login }) => login)];
  if (allows.length > 1 || logins.length > 1 || gates.some(({ isEither }) => isEither)) throw new Inexpressible(from);
  return { deny: gates.flatMap(({ deny }) => deny), allow: allows.at(0)?.allow, login: logins.at(0)?.login };
}

function oldGate(section: Section): Gate {
  const [allowed, denied] = [/^allow$/, /^deny$/].map((directive) => {
    const rules = named([section], directive);
    const isAll = rules.some(({ args }) => args.some((word) => /^all$/i.test(word)));
    return isAll ? OPEN : { deny: [], allow: rules.flatMap((rule) => networks(rule.args.slice(1), rule)) };
  });
  const order =
    named([section], /^order$/)
      .at(-1)
      ?.args.join('') ?? 'deny,allow';
  const gates = [allowed, negated(denied, section)];
  return /^deny/i.test(order) ? anyOf(gates, named([section], OLD_RULES)[0]) : allOf(gates, section);
}

function linesOf({ deny, allow, login, isEither }: Gate, levels: Section[]): string[] {
  return [
    ...(isEither ? ['satisfy any;'] : []),
    ...deny.map((network) => `deny ${network};`),
    ...(allow ? [...allow.map((network) => `allow ${network};`), 'deny all;'] : []),
    ...(login ? loginLines(login, levels) : []),
  ];
}

function loginLines({ users, from }: NonNullable<Gate['login']>, levels: Section[]): string[] {
  const valueOf = (directive: RegExp): string | undefined => named(levels, directive).at(-1)?.args.join(' ');
  const file = valueOf(/^authuserfile$/) ?? '';
  const isPlain =
    /^basic$/i.test(valueOf(/^authtype$/) ?? '') && /^file$/i.test(valueOf(/^authbasicprovider$/) ?? 'file');
  if (!isPlain || !/^\/[^$]*$/.test(file))
    throw new Inexpressible(from, 'only Basic logins from an AuthUserFile with an absolute path are translated');
  return [...basicLogin(quote(realmOf(valueOf(/^authname$/))), file), ...onlyUsers(users)];
}

/** An empty name goes on to be asked for its password. */
function onlyUsers(users: string[]): string[] {
  return users.length > 0
    ? [onlyIf('$remote_user', '!~', `^(|${users.map(literally).join('|')})\\z`, 'return 403')]
    : [];
}
