import { readRoughNames } from '../../platform/disk/directory';
import { canRead, tryLstat } from '../../platform/disk/read';
import { appendAll, select } from '../../platform/engine/arrays';
import { fault } from '../../platform/fault';
import { compileGlob, hasWildcard } from '../../platform/text/glob';
import { baseName, directoryOf, withoutDotSegments } from '../../platform/text/paths';
import { parseConfiguration, type Directive, type Word } from './syntax';

export const MAX_INCLUDED_FILES = 10000;

export interface Configuration {
  directives: Directive[];
  /** The includes that name no file on this machine. */
  missing: Word[];
}

export interface Source {
  /** Where relative includes start. It ends in a slash. */
  directory: string;
  read: (path: string) => string;
  /** Blocks whose content is of no interest, so that their includes are not even read. */
  skipped?: string[];
}

/** Reads an nginx configuration, or a part of one, with its includes in place. */
export function readWithIncludes(path: string, { directory, read, skipped = [] }: Source): Configuration {
  const missing: Word[] = [];
  const absolute = (name: string): string => withoutDotSegments(name.startsWith('/') ? name : directory + name);
  let fileCount = 0;
  const expand = (directives: Directive[], chain: string[], into: Directive[]): Directive[] => {
    for (const directive of directives) {
      const { name, args, children, position } = directive;
      if (children) directive.children = skipped.includes(name) ? [] : expand(children, chain, []);
      if (children || name !== 'include' || args.length !== 1) {
        into.push(directive);
        continue;
      }
      const files = filesMatching(absolute(args[0].text));
      if (!files) missing.push(args[0]);
      for (const file of files ?? []) {
        if (chain.includes(file)) throw fault(`${file} includes itself`, position);
        if (++fileCount > MAX_INCLUDED_FILES)
          throw fault(`includes are limited to ${MAX_INCLUDED_FILES} files`, position);
        expand(parseConfiguration(file, read(file)), [...chain, file], into);
      }
    }
    return into;
  };
  return { directives: expand(parseConfiguration(path, read(path)), [absolute(baseName(path))], []), missing };
}

/** Undefined where the file, or the directory of the pattern, is missing. */
export function filesMatching(pattern: string): string[] | undefined {
  if (!hasWildcard(pattern)) return tryLstat(pattern) && [pattern];
  const directories = filesMatching(directoryOf(pattern).slice(0, -1) || '/');
  if (!directories) return undefined;
  const matches = compileGlob(baseName(pattern));
  const files: string[] = [];
  for (const directory of directories) {
    const names = canRead(`${directory}/`, 'list') ? readRoughNames(directory) : [];
    const found = select(names, (name) => matches(name) && (name[0] !== '.' || baseName(pattern)[0] === '.'));
    appendAll(
      files,
      found.sort().map((name) => `${directory}/${name}`),
    );
  }
  return files;
}
