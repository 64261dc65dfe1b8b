// Who may enter: Require, and the older Order, Allow, Deny and Satisfy, as nginx's directives.
import { isDeepStrictEqual } from 'node:util';
import { quote } from '../../nginx-conf/write';
import { basicLogin, networksOf, realmOf } from '../access';
import type { Statement } from '../notes';
import { literally } from '../patterns';
import { onlyIf } from '../print';
import { isNamed, named, textOf, WRITE_THE_RULE, type Directive, type Doubt, type Section } from './sections';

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
const INVALID = 'Apache does not accept this';

/** The kinds of Require that Apache's own modules have and nginx does not. */
const PROVIDERS = /^(?:user|group|host|forward-dns|env|expr|ssl[\w-]*|(?:file|ldap|dbd|dbm)-\w+)$/;
export const GROUPS = /^require(?:all|any|none)$/;
/** A section with any one of these replaces all four of the sections further out. */
const OLD_RULES = /^(?:order|allow|deny|satisfy)$/;
const LOGIN_SETTINGS = /^auth(?:type|name|userfile|basicprovider)$/;

const isOpen = ({ deny, allow, login }: Gate): boolean => deny.length === 0 && !allow && !login;
const isClosed = ({ allow, isEither }: Gate): boolean => allow?.length === 0 && !isEither;
const isForGet = (rule: Directive): boolean =>
  isGroup(rule) && requirementsIn(rule).length > 0 ? requirementsIn(rule).some(isForGet) : !rule.isForOtherMethods;
const isGroup = (rule: Directive): rule is Section => 'sections' in rule;
const isNegative = (rule: Directive): boolean => isNamed(rule, /^requirenone$/) || /^not$/i.test(rule.args[0]);

/** All directives of a section that this file reads. */
export function accessRulesIn(section: Section): Directive[] {
  const withMembers = (rule: Directive): Directive[] =>
    isGroup(rule) ? [rule, ...requirementsIn(rule).flatMap(withMembers)] : [rule];
  return [
    ...requirementsIn(section).flatMap(withMembers),
    ...named([section], OLD_RULES),
    ...named([section], LOGIN_SETTINGS),
  ];
}

/** nginx's directives for the sections that apply, outermost first. The list is empty where all may enter. */
export function translateAccess(levels: Section[]): string[] | Doubt {
  return orDoubt(() => linesOf(gateOf(levels), levels));
}

/**
 * Whether a section that applies to only some requests lets in everyone whom `levels` let in. Each kind of rule is
 * compared by itself, so that the answer also holds where several such sections apply at once.
 */
export function isNoStricter(section: Section, levels: Section[]): boolean {
  const admits = (own: Gate, outer: Gate): boolean => isOpen(own) || isDeepStrictEqual(own, outer);
  const verdict = orDoubt(() => {
    const outer = requiredBy(levels) ?? OPEN;
    const [ownOld, outerOld] = [oldRulesOf([section]), oldRulesOf(levels)];
    return (
      admits(requiredBy([section]) ?? OPEN, outer) &&
      (!ownOld ||
        (admits(ownOld.gate, outerOld?.gate ?? OPEN) && (ownOld.isAny || !outerOld?.isAny || isOpen(outer)))) &&
      (named([section], LOGIN_SETTINGS).length === 0 || (requiredBy(levels) !== undefined && !outer.login))
    );
  });
  return verdict === true;
}

function orDoubt<Result>(translate: () => Result): Result | Doubt {
  try {
    return translate();
  } catch (error) {
    if (!(error instanceof Inexpressible)) throw error;
    return {
      statement: error.statement,
      reason: error.message,
      decision: WRITE_THE_RULE,
      isInvalid: error.message.startsWith(INVALID),
    };
  }
}

function gateOf(levels: Section[]): Gate {
  const [required, old] = [requiredBy(levels), oldRulesOf(levels)];
  const type = named(levels, /^authtype$/).at(-1);
  if (!required && type && !/^none$/i.test(textOf(type)))
    throw new Inexpressible(type, 'Apache answers 500 to a login that has no Require line');
  if (!old || !required) return old?.gate ?? required ?? OPEN;
  return (old.isAny ? anyOf : allOf)([required, old.gate], old.from);
}

/** A section's own Require lines replace those further out, even if they are all for other methods than GET. */
function requiredBy(levels: Section[]): Gate | undefined {
  const level = levels.findLast((candidate) => requirementsIn(candidate).length > 0);
  return level && gateOfGroup(level, 'any');
}

function requirementsIn(section: Section): Directive[] {
  return [...named([section], /^require$/), ...section.sections.filter((inner) => isNamed(inner, GROUPS))];
}

function gateOfGroup(group: Section, kind: 'all' | 'any'): Gate {
  const members = requirementsIn(group);
  if (members.length === 0) throw new Inexpressible(group, INVALID);
  // A negative rule can only take away from what a positive one beside it has granted.
  const rules = members.filter(isForGet);
  const invalidByte = kind === 'any' ? members.find(isNegative) : rules.every(isNegative) && rules.at(0);
  if (invalidByte)
    throw new Inexpressible(
      invalidByte,
      `${INVALID}, as a negative rule needs a positive one beside it in <RequireAll>`,
    );
  if (rules.length === 0) return OPEN;
  return (kind === 'all' ? allOf : anyOf)(rules.map(gateOfRule), rules[0]);
}

function gateOfRule(rule: Directive): Gate {
  if (isGroup(rule)) {
    const gate = gateOfGroup(rule, isNamed(rule, /^requireall$/) ? 'all' : 'any');
    return isNegative(rule) ? negated(gate, rule) : gate;
  }
  const [kind = '', ...values] = rule.args;
  if (isNegative(rule)) return negated(gateOfRule({ ...rule, args: values }), rule);
  if (kind === 'all' && /^(?:granted|denied)$/i.test(values.join())) return /^g/i.test(values[0]) ? OPEN : CLOSED;
  if (kind === 'method') return values.includes('GET') || values.includes('HEAD') ? OPEN : CLOSED;
  if (kind === 'local') return { deny: [], allow: networks(['localhost'], rule) };
  if (kind === 'ip' && values.length > 0 && !values.includes('localhost'))
    return { deny: [], allow: networks(values, rule) };
  // A name with a % is an expression.
  if (kind === 'valid-user' || (kind === 'user' && values.length > 0 && !values.join().includes('%')))
    return { deny: [], login: { users: kind === 'user' ? values : [], from: rule } };
  throw new Inexpressible(
    rule,
    PROVIDERS.test(kind) ? undefined : `${INVALID}, unless a module that we do not know does`,
  );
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
  const gates = all.filter((gate, index) => !isOpen(gate) && !isDeepStrictEqual(gate, all[index + 1]));
  if (gates.length < 2) return gates.at(0) ?? OPEN;
  const [allows, logins] = [gates.filter(({ allow }) => allow), gates.filter(({ login }) => login)];
  if (allows.length > 1 || logins.length > 1 || gates.some(({ isEither }) => isEither)) throw new Inexpressible(from);
  return { deny: gates.flatMap(({ deny }) => deny), allow: allows.at(0)?.allow, login: logins.at(0)?.login };
}

function oldRulesOf(levels: Section[]): { gate: Gate; isAny: boolean; from: Statement } | undefined {
  const all = levels.map((level) => named([level], OLD_RULES)).findLast((found) => found.length > 0);
  if (!all) return undefined;
  const invalid = all.find((rule) => !isValidOldRule(rule));
  if (invalid) throw new Inexpressible(invalid, INVALID);

  const rules = (name: RegExp): Directive[] => all.filter((rule) => isNamed(rule, name) && isForGet(rule));
  const [allowed, denied] = [rules(/^allow$/), rules(/^deny$/)].map((lines) => {
    const isAll = lines.some(({ args }) => args.some((word) => /^all$/i.test(word)));
    return isAll ? OPEN : { deny: [], allow: lines.flatMap((line) => networks(line.args.slice(1), line)) };
  });
  const [from] = all;
  const allowWins = /^(?:deny|$)/i.test(textOf(rules(/^order$/).at(-1)));
  const gate = (allowWins ? anyOf : allOf)([allowed, negated(denied, from)], from);
  return { gate, isAny: /^any$/i.test(textOf(rules(/^satisfy$/).at(-1))), from };
}

export function isValidOldRule(rule: Directive): boolean {
  const line = `${rule.name} ${textOf(rule)}`;
  const valid = /^(?:order (?:allow,deny|deny,allow|mutual-failure)|satisfy (?:any|all)|(?:allow|deny) from .+)$/i;
  return !isNamed(rule, OLD_RULES) || valid.test(line);
}

function linesOf({ deny, allow, login, isEither }: Gate, levels: Section[]): string[] {
  const proxy = named(levels, /^remoteip(?:header|proxyprotocol)$/).at(0);
  if (proxy && deny.length + (allow?.length ?? 0) > 0)
    throw new Inexpressible(
      proxy,
      "Apache took the client's address from a proxy, which in nginx needs set_real_ip_from",
    );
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
