// Works out whether a request that changes something has to log in. The checks of editing and of uploads share this.
import { inForce, ownDirectives, valueOf, type Block } from '../config/nginx/blocks';
import { matchesRegex } from '../config/nginx/match';
import { argumentsOf, type Directive } from '../config/nginx/syntax';
import { sourcesOf } from './assignments';
import type { Problem } from './problem';
import { LOGIN_DIRECTIVES } from './protections';

/** Returns the `limit_except` that applies to one of these methods. nginx runs no `set` or `if` for such a request. */
export function limitOn(block: Block, methods: string[]): Directive | undefined {
  return ownDirectives(block, 'limit_except').find((limit) => {
    const exempt = argumentsOf(limit).map((method) => method.toUpperCase());
    return methods.some((method) => !exempt.includes(method));
  });
}

/** Reports a `limit_except` that keeps `requests`, such as "edits", from autols. */
export function reportLimit({ position }: Directive, requests: string): Problem {
  const message = `${requests} never reach autols, as nginx runs no "set" or "if" for a method that limit_except limits; remove it, and to let everyone read, take the realm of auth_basic from a "map" on $request_method`;
  return { message, position };
}

/**
 * Returns the names of the authentication directives that ask a request with this method to log in. With `satisfy any`
 * and an `allow`, a client can get in without any of `LOGIN_DIRECTIVES`.
 */
export function loginsFor(block: Block, method: string, definitions: Directive[]): string[] {
  const isOn = (name: string): boolean => valueForMethod(valueOf(block, name) ?? 'off', method, definitions) !== 'off';
  const isOptional =
    valueOf(block, 'satisfy') === 'any' && inForce(block, 'allow', 'deny').some(({ name }) => name === 'allow');
  return [
    ...(isOptional ? [] : LOGIN_DIRECTIVES.filter(isOn)),
    ...(valueOf(block, 'ssl_verify_client') === 'on' ? ['ssl_verify_client'] : []),
  ];
}

/**
 * Whether a variable goes by a user name that a client can make up. nginx takes `$remote_user` from the Authorization
 * header, whether or not any module has checked the password. `logins` is the result of `loginsFor`.
 */
export function trustsUncheckedName(
  block: Block,
  variable: string,
  logins: string[],
  definitions: Directive[],
): boolean {
  const checksPassword = (name: string): boolean => name === 'auth_basic' || name === 'auth_pam';
  const asked = logins.filter((name) => LOGIN_DIRECTIVES.includes(name));
  // With "satisfy any", passing one login is enough.
  const canBeSkipped = valueOf(block, 'satisfy') === 'any' && !asked.every(checksPassword);
  if (asked.some(checksPassword) && !canBeSkipped) return false;
  return sourcesOf(block, variable, definitions).includes('$remote_user');
}

/** Whether this is a `map` on the method alone, as is used for a realm that lets everyone read. */
export function isMapOnMethod({ name, args }: Directive): boolean {
  return name === 'map' && args[0]?.text === '$request_method';
}

/**
 * Returns what a `map` on the method gives, if the text is the variable of one. Any other text is returned as it is.
 */
function valueForMethod(text: string, method: string, definitions: Directive[]): string {
  const entries = definitions.find((each) => isMapOnMethod(each) && each.args[1]?.text === text)?.children ?? [];
  const matches = ({ name }: Directive): boolean => {
    const operator = /^~\*?/.exec(name)?.[0];
    return operator !== undefined && matchesRegex(operator, name.slice(operator.length), method) === true;
  };
  const entry =
    entries.find(({ name }) => name.toUpperCase() === method) ??
    entries.find(matches) ??
    entries.find(({ name }) => name === 'default');
  return entry?.args[0]?.text ?? text;
}
