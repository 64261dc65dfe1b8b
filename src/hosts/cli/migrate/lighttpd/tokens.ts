// Splits lighttpd's configuration into tokens, and finds the files that `include` and `include_shell` bring in.
import { accessSync, constants } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { filesMatching } from '../../../../config/nginx/includes';
import { appError, messageOf, type Position } from '../../../../platform/errors';
import { readInput } from '../../input';
import { refusePlaceholders } from '../placeholders';

export interface Token {
  text: string;
  /** Whether the token was in quotes. Its `text` is then the content, without quotes and escapes. */
  isString: boolean;
  position: Position;
}

/** Matches a line break, a comment, a string, an operator, a word or any other single character. */
const TOKEN = /\n|#.*|"((?:\\"|\\(?!")|[^"\\])*)"|[=!][=~]|=[$^>]|[+:]=|[\w.-]+|\S/g;

/**
 * Matches the `${...}` that lighttpd itself fills in, in the targets of redirects and rewrites. They are no
 * placeholders.
 */
const OWN_SUBSTITUTION = /^\$\{(?:(?:(?:no)?esc\w*|to(?:lower|upper)|(?:en|de)cb64u):)*(?:\d+|qsa|url\.\w+)\}$/;

/** The scripts of Debian's stock configuration that print only media types or a socket. */
const HARMLESS_COMMAND = /^\/usr\/share\/lighttpd\/(?:create-mime\.(?:conf|assign)\.pl|use-ipv6\.pl(?: +\d*)?)$/;

/** Returns the tokens of a file, without comments. Throws if the file has placeholders or an unclosed quote. */
export function tokenize(file: string, source: string): Token[] {
  refusePlaceholders(file, source, (found) => OWN_SUBSTITUTION.test(found) || /^\$(?:HTTP|SERVER)$/.test(found));
  const tokens: Token[] = [];
  let line = 1;
  let lineStart = 0;
  for (const { 0: written, 1: quoted, index } of source.matchAll(TOKEN)) {
    const position = { file, line, column: index - lineStart + 1 };
    if (written === '"') throw appError('this quote is never closed', position);
    const isString = written.startsWith('"');
    if (!/^[\n#]/.test(written))
      tokens.push({ text: isString ? quoted.replaceAll('\\"', '"') : written, isString, position });
    if (written.includes('\n')) {
      line += written.split('\n').length - 1;
      lineStart = index + written.lastIndexOf('\n') + 1;
    }
  }
  return tokens;
}

/** The files that an include brings in, or else why its content is unknown. */
export type Included = { files: { path: string; text: string }[] } | { unknown: string };

/** Reads the files of an `include`. lighttpd looks for a relative path in `directory`, that of its main file. */
export function readInclude(pattern: string, directory: string): Included {
  if (/^\.\.?\//.test(pattern)) return { unknown: 'its path depends on where lighttpd was started' };
  const absolute = resolve(directory, pattern);
  if (/[{}]/.test(pattern) || /[*?[]/.test(dirname(pattern)))
    return { unknown: 'wildcards are understood only in the last part of its path' };
  try {
    // A pattern would match nothing in a directory that cannot be listed.
    if (/[*?[]/.test(pattern)) accessSync(dirname(absolute), constants.R_OK | constants.X_OK);
    const paths = filesMatching(absolute);
    if (!paths) return { unknown: 'it was not found' };
    return { files: paths.map((path) => ({ path, text: readInput(path) })) };
  } catch (error) {
    return { unknown: `it was not read (${messageOf(error)})` };
  }
}

/** Reads what an `include_shell` prints. No command is ever run, so only those with a known output are understood. */
export function readIncludeShell(command: string, directory: string): Included {
  if (HARMLESS_COMMAND.test(command)) return { files: [] };
  if (command === '/usr/share/lighttpd/include-conf-enabled.pl') return readInclude('conf-enabled/*.conf', directory);
  const pattern = /^(?:\/bin\/)?cat +(\/[\w./*-]+)$/.exec(command)?.[1];
  return pattern ? readInclude(pattern, directory) : { unknown: 'it was not read, as migrate runs no commands' };
}
