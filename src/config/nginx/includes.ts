// Follows the `include` directives of a configuration that the command line reads. A worker reads its configuration
// through loaded-files.ts instead, which shares the handling of paths and wildcards in this file.
import { readNamesAsUtf8 } from '../../platform/disk/directory';
import { canRead, tryLstat } from '../../platform/disk/tracked';
import { dictionary } from '../../platform/engine/arrays';
import { textBefore } from '../../platform/engine/strings';
import { appError } from '../../platform/errors';
import { compileGlob, hasWildcard } from '../../platform/text/matching/glob';
import { baseName, directoryOf } from '../../platform/text/parsing/paths';
import { parseConfiguration, type Directive, type Word } from './syntax';

export const MAX_INCLUDED_FILES = 10000;
/** A file counts towards this limit each time that it is included, but only once towards `MAX_INCLUDED_FILES`. */
const MAX_INCLUSIONS = 100000;

export interface Configuration {
  directives: Directive[];
  /** The arguments of the includes that name no file on this machine. */
  missing: Word[];
}

export interface Source {
  /** The directory that relative includes start from. It ends in a slash. */
  directory: string;
  read: (path: string) => string;
}

/** Reads an nginx configuration, or a part of one, and replaces each include by the directives that it brings in. */
export function readWithIncludes(path: string, { directory, read }: Source): Configuration {
  const missing: Word[] = [];
  // Hundreds of servers include the same snippets, which are looked up and read once.
  const matches = dictionary<string[]>();
  const texts = dictionary<string>();
  let fileCount = 0;
  let inclusions = 0;
  // `chain` lists the files that are being included right now, so that a loop can be detected.
  const expand = (directives: Directive[], chain: string[], into: Directive[]): Directive[] => {
    for (const directive of directives) {
      const { name, args, children, position } = directive;
      if (children) directive.children = expand(children, chain, []);
      if (children || name !== 'include' || args.length !== 1) {
        into.push(directive);
        continue;
      }
      const files = (matches[args[0].text] ??= filesMatching(includedPath(directory, args[0].text)));
      if (!files) missing.push(args[0]);
      for (const file of files ?? []) {
        if (chain.includes(file)) throw appError(`${file} includes itself`, position);
        if (texts[file] === undefined && ++fileCount > MAX_INCLUDED_FILES)
          throw appError(`includes are limited to ${MAX_INCLUDED_FILES} files`, position);
        if (++inclusions > MAX_INCLUSIONS)
          throw appError(`files are included at most ${MAX_INCLUSIONS} times`, position);
        expand(parseConfiguration(file, (texts[file] ??= read(file))), [...chain, file], into);
      }
    }
    return into;
  };
  return { directives: expand(parseConfiguration(path, read(path)), [directory + baseName(path)], []), missing };
}

/** Joins the paths as nginx does. ".." is not resolved, because after a symlink it leads elsewhere than it seems to. */
export function includedPath(directory: string, name: string): string {
  return name.startsWith('/') ? name : directory + name;
}

/**
 * Returns the files that an include names, or undefined if the file, or the directory that the pattern starts in, is
 * missing.
 */
export function filesMatching(pattern: string): string[] | undefined {
  if (!hasWildcard(pattern)) return tryLstat(pattern) && [pattern];
  if (!tryLstat(directoryOf(textBefore(pattern, /[[*?]/)))) return undefined;
  return expandWildcards(pattern, (directory) => (canRead(directory, 'list') ? readNamesAsUtf8(directory) : []));
}

/** Expands a pattern as glob(3) does for nginx. `namesIn` reads a directory, whose path ends in a slash. */
export function expandWildcards(pattern: string, namesIn: (directory: string) => readonly string[]): string[] {
  if (!hasWildcard(pattern)) return [pattern];
  const namePattern = baseName(pattern);
  const matches = compileGlob(namePattern);
  const files: string[] = [];
  for (const parent of expandWildcards(directoryOf(pattern).slice(0, -1), namesIn)) {
    for (const name of namesIn(`${parent}/`))
      if (matches(name) && (name[0] !== '.' || namePattern[0] === '.')) files.push(`${parent}/${name}`);
  }
  return files.sort();
}
