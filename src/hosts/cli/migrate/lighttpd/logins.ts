// lighttpd's `auth.require`. nginx takes the realm and the file of passwords from variables, which the rules set.
import { quote } from '../../nginx-conf/write';
import { basicLogin, realmOf } from '../access';
import { literally } from '../patterns';
import { choicesOf, under, type Block } from './blocks';
import { matching, negated, startingWith, URI } from './conditions';
import type { Doubt, Effect } from './rules';
import { entriesIn, type Option, type Value } from './values';

export const NO_LOGIN = ['set $realm off;', 'set $user_file "";'];
export const LOGIN_DIRECTIVES = basicLogin('$realm', '$user_file');

const OTHER_LOGIN: Doubt = [
  'only Basic logins of users from one htpasswd file are translated',
  'Decide how visitors are to log in, and write "auth_basic" in place of this rule.',
];

export function loginRestrictions(option: Option, blocks: Block[]): Effect[] | undefined {
  const logins = entriesIn(option);
  return logins?.flatMap(([prefix, login], index) => {
    // lighttpd takes the first prefix that matches, not the longest.
    const earlier = logins.slice(0, index).map(([other]) => other);
    if (earlier.some((other) => prefix.startsWith(other))) return [];
    const tests = [
      ...(prefix === '' || prefix === '/' ? [] : [startingWith(URI, prefix)]),
      ...earlier.filter((other) => other.startsWith(prefix)).map((other) => negated(startingWith(URI, other))),
    ];
    const effects = effectsOf(login, under(blocks, tests)) ?? [{ tests: [], doubt: OTHER_LOGIN }];
    return effects.map((effect) => ({ ...effect, tests: [...tests, ...effect.tests] }));
  });
}

function effectsOf(login: Value, blocks: Block[]): Effect[] | undefined {
  const { method, realm, require: who, ...others } = Object.fromEntries(entriesIn({ value: login }) ?? []);
  const file = certainText(blocks, 'auth.backend.htpasswd.userfile') ?? '';
  const isBasic = method === 'basic' && certainText(blocks, 'auth.backend') === 'htpasswd' && /^\/[^$]*$/.test(file);
  if (!isBasic || typeof who !== 'string' || typeof realm !== 'string' || Object.keys(others).length > 0)
    return undefined;
  const ask = { tests: [], actions: [`set $realm ${quote(realmOf(realm))}`, `set $user_file ${quote(file)}`] };
  if (who === 'valid-user') return [ask];
  const rules = who.split('|');
  if (!rules.every((rule) => /^user=./.test(rule))) return undefined;
  // A visitor without a name goes on to be asked for a password.
  const names = rules.map((rule) => literally(rule.slice('user='.length)));
  return [ask, { tests: [negated(matching('$remote_user', `^(|${names.join('|')})\\z`))] }];
}

/** The value of an option, if it is the same for every request. */
function certainText(blocks: Block[], name: string): string | undefined {
  const choices = choicesOf(blocks, name);
  const value = choices.at(0)?.tests.length === 0 ? choices[0].option.value : undefined;
  return typeof value === 'string' && choices.every(({ option }) => option.value === value) ? value : undefined;
}
