// Collects the logins of `autols serve` from `--auth` or AUTOLS_AUTH, and keeps their files from being served. A value
// is never quoted in a message unless it names a file, because a mistyped one may be a password.
import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import {
  isUserAndPassword,
  parseHtpasswd,
  parseUserAndPassword,
  refuseRepeatedUsers,
  type Login,
} from '../../../config/logins/htpasswd';
import { realDirectory } from '../../../config/nginx/served';
import { appError } from '../../../platform/errors';
import { readInput } from '../input';

export interface Logins {
  /** This is empty only if no login was asked for. */
  users: Login[];
  /** The absolute paths of the htpasswd files that were read. */
  files: string[];
}

/**
 * Reads the values of `--auth`, or else that of AUTOLS_AUTH. An empty value is an error like any other, since it is
 * most likely a shell variable that was meant to hold a login.
 */
export function readLogins(flags: string[], fromEnvironment: string | undefined): Logins {
  const given = flags.map((value, index) => ({
    value,
    place: flags.length > 1 ? `--auth number ${index + 1}` : '--auth',
  }));
  if (given.length === 0 && fromEnvironment !== undefined) given.push({ value: fromEnvironment, place: 'AUTOLS_AUTH' });

  const files: string[] = [];
  const users = given.flatMap(({ value, place }) => {
    if (isUserAndPassword(value)) return [parseUserAndPassword(value, place)];
    if (!existsSync(value)) {
      const found = value === '' ? 'the value is empty' : 'there is no such file';
      throw appError(`${place}: expected USER:PASSWORD or an htpasswd file, but ${found}`);
    }
    files.push(resolve(value));
    return parseHtpasswd(readInput(value), value);
  });
  refuseRepeatedUsers(users);
  return { users, files };
}

/**
 * Returns patterns for `$autols_ignores` that hide those of `files` that lie in the directory `root`. A file may be a
 * directory too. If it is a symbolic link, either the link or its target may lie there.
 */
export function patternsHiding(files: string[], root: string): string[] {
  const realRoot = realDirectory(root);
  const paths = files.flatMap((file) => [realDirectory(dirname(file)) + basename(file), realpathSync.native(file)]);
  // Punctuation and spaces are written in hexadecimal, so that neither the regex nor the list takes them for syntax.
  const escape = (text: string): string =>
    text.replace(/[^\w/\u0080-\uffff]/g, (character) => `\\x${Buffer.from(character).toString('hex')}`);
  // Letter case is ignored because some file systems ignore it.
  return [...new Set(paths)]
    .filter((path) => path.startsWith(realRoot))
    .map((path) => `(?i)^/${escape(path.slice(realRoot.length))}\\z`);
}
