// Reads nginx's configuration files for a worker. autols needs them because nginx skips `index` and `try_files` for a
// request that it gives to autols, and has no variables that tell what those say.
//
// The files on the disk need not be those that nginx is running with: someone
// may have saved an edit without reloading, and the worker may not be allowed to read them at all. We call each such
// uncertainty a doubt. Where a file is in doubt, the tree of directives gets a made-up directive at the position of
// that file, whose argument is a message with the cause and the fix. So a doubt affects only the block that includes
// the file.
import { errorCode, isRegularFile, tryStatUntracked, readWholeFile } from '../../platform/disk/untracked';
import { readNamesAsUtf8 } from '../../platform/disk/directory';
import { appendAll, dictionary, type Dictionary } from '../../platform/engine/arrays';
import { isAppError, withPosition, messageOf } from '../../platform/errors';
import { fromBytes } from '../../platform/text/encoding/bytes';
import { hasWildcard } from '../../platform/text/matching/glob';
import { directoryOf } from '../../platform/text/parsing/paths';
import { contentStamp, createChangeDetector } from './file-changes';
import { expandWildcards, includedPath, MAX_INCLUDED_FILES } from './includes';
import { IGNORED_BLOCKS } from './known-directives';
import { parseExactly, type Directive, type DirectiveFilter } from './syntax';

/** This many bytes are read at most, of all files together. */
const MAX_SIZE = 16 * 2 ** 20;

/** The name of the directive that stands for a doubt. No real one can have it, since "#" starts a comment. */
const DOUBT = '#doubt';

/** When nginx loaded its configuration, as far as a worker can tell. */
export interface LoadTime {
  /** A file that has not changed since this time, in milliseconds since 1970, is as nginx loaded it. */
  time: number;
  /** The message for a file that has changed since then. It is written after the path of that file. */
  explanation: string;
}

/** What reading finds out besides the directives. The caller passes this object in, and reading adds to it. */
export interface ReadFindings {
  /** The paths that could not be read. The path of a directory ends in a slash. */
  unreadable: string[];
  /**
   * The content stamps of unreadable paths that were still as nginx loaded them. The chmod that makes such a path
   * readable changes its ctime, and the stamp then shows that its content has stayed the same.
   */
  unchanged: Dictionary<string>;
  /** The names in the `index` lines of files that are in doubt, even if a line is commented out or does not parse. */
  indexNames: string[];
}

/** A range of a file, such as one server block. The offsets are valid only while the file has the same `stamp`. */
export interface FilePart {
  file: string;
  stamp: string;
  start: number;
  end: number;
  line: number;
}

export interface ConfigFileReader {
  /** Returns the directives of a file or a part of it, with includes expanded. `block` names the block around them. */
  read(file: string, block: string, part?: FilePart): Directive[];
  /** Returns the content stamp that a file had when it was read. */
  stampOf(file: string): string;
}

/** Returns the message of each doubt among these directives, which gives the cause and the fix. */
export function doubtsIn(directives: Directive[]): string[] {
  return directives.filter(({ name }) => name === DOUBT).map(({ args }) => args[0].text);
}

function doubtDirective(file: string, text: string): Directive {
  const position = { file, line: 1, column: 1 };
  return { name: DOUBT, position, args: [{ text, position }], span: { start: 0, body: 0, end: 0 } };
}

/** Creates a reader. Relative includes start at `directory`, and only directives that pass `keep` are returned. */
export function createConfigFileReader(
  directory: string,
  loadTime: LoadTime,
  findings: ReadFindings,
  keep: DirectiveFilter,
): ConfigFileReader {
  const stamps = dictionary<string>();
  // Hundreds of servers include the same snippets, so each is read only once. `null` marks an include that is still
  // being read, which is how a loop is detected.
  const included = dictionary<Directive[] | null>();
  const { isNewer, findChange } = createChangeDetector(loadTime.time, findings.unchanged);
  let bytesLeft = MAX_SIZE;
  let filesLeft = MAX_INCLUDED_FILES;

  // Ignored blocks are kept, but empty. If they were dropped, their content would move up into the block around them.
  const keepRelevant: DirectiveFilter = (name, block, previous) =>
    !IGNORED_BLOCKS.includes(block) &&
    (name === 'include' || IGNORED_BLOCKS.includes(name) || keep(name, block, previous));

  const changedDoubt = (path: string): Directive => doubtDirective(path, `${path} ${loadTime.explanation}`);

  const unreadableDoubt = (path: string, error: unknown): Directive => {
    if (errorCode(error) === 'ENOENT') return changedDoubt(path);
    // The worker is stopped either by the path itself or by a directory above it, and that is what a chmod will fix.
    const blocked = nearestExisting(path);
    const stats = tryStatUntracked(blocked);
    if (stats && !isNewer(blocked, stats)) findings.unchanged[blocked] = contentStamp(stats);
    findings.unreadable.push(path);
    return doubtDirective(path, `workers cannot read ${path} (${messageOf(error)}); allow them to`);
  };

  const read = (file: string, block: string, part?: FilePart): Directive[] => {
    const before = tryStatUntracked(file);
    if (stamps[file] === undefined) {
      bytesLeft -= before?.size ?? 0;
      if (bytesLeft < 0 || --filesLeft < 0)
        return [
          doubtDirective(file, `the configuration passes 16 MiB or ${MAX_INCLUDED_FILES} files at ${file}; shorten it`),
        ];
    }
    let text: string;
    try {
      // nginx reads as many bytes as a file's size says, which is none for a symlink to /dev/null.
      text = before && !isRegularFile(before) ? '' : fromBytes(readWholeFile(file));
    } catch (error) {
      return [unreadableDoubt(file, error)];
    }
    // The times are taken after the read, so that they cover an edit during it.
    const stats = tryStatUntracked(file);
    if (!stats) return [changedDoubt(file)];
    stamps[file] = contentStamp(stats);
    if (part && part.stamp !== stamps[file]) return [changedDoubt(file)];

    const change = findChange(file, stats);
    const directives = change ? [changedDoubt(change)] : [];
    try {
      const source = part ? text.slice(part.start, part.end) : text;
      const parsed = parseExactly(file, source, { keep: keepRelevant, block, firstLine: part?.line });
      if (change) collectIndexNames(source, findings);
      return appendAll(directives, expandIncludes(parsed, block));
    } catch (error) {
      if (!isAppError(error)) throw error;
      collectIndexNames(text, findings);
      return [
        ...directives,
        doubtDirective(file, `${withPosition(error.message, error.position)}; correct that and reload nginx`),
      ];
    }
  };

  /** Reads all files that the argument of an `include` names, which may have wildcards. */
  const readMatches = (pattern: string, block: string): Directive[] => {
    if (!hasWildcard(pattern)) return read(pattern, block);
    // Backslashes, POSIX classes, and ".", ".." or "//" after a wildcard may be expanded differently by glob(3).
    if (/\\|\[[:.=]|[[*?].*\/\.{0,2}\//.test(pattern))
      return [doubtDirective(pattern, `autols cannot expand the pattern ${pattern}; write it with plain wildcards`)];
    const directives: Directive[] = [];
    const namesIn = (path: string): readonly string[] => {
      // A removed file leaves no trace but the ctime of its directory. Likewise, a removed directory shows only in the
      // ctime of the directory above it.
      const nearest = nearestExisting(path);
      const stats = tryStatUntracked(nearest);
      const isFile = nearest !== path && tryStatUntracked(path.slice(0, -1)) !== undefined;
      const change = stats && !isFile ? findChange(nearest, stats) : '';
      if (change) directives.push(changedDoubt(change));
      try {
        return isFile ? [] : readNamesAsUtf8(path);
      } catch (error) {
        if (errorCode(error) !== 'ENOENT') directives.unshift(unreadableDoubt(path, error));
        return [];
      }
    };
    const files = expandWildcards(pattern, namesIn);
    const contents: Directive[] = [];
    for (const file of files) appendAll(contents, read(file, block));
    // A changed file is the better explanation, so its doubt comes before the doubt about its directory.
    return appendAll(contents, directives);
  };

  const expandIncludes = (directives: Directive[], block: string): Directive[] => {
    const expanded: Directive[] = [];
    for (const directive of directives) {
      const { name, args, children, position } = directive;
      if (children) directive.children = expandIncludes(children, name);
      if (name !== 'include' || children || args.length !== 1) {
        expanded.push(directive);
        continue;
      }
      const pattern = includedPath(directory, args[0].text);
      const key = `${block} ${pattern}`;
      if (included[key] === undefined) {
        included[key] = null;
        included[key] = readMatches(pattern, block);
      }
      const loopDoubt = (): Directive[] => [
        doubtDirective(
          pattern,
          `${withPosition('this include leads back to itself', position)}; correct that and reload nginx`,
        ),
      ];
      appendAll(expanded, included[key] ?? loopDoubt());
    }
    return expanded;
  };

  return { read, stampOf: (file) => stamps[file] ?? '' };
}

/** Returns the path itself if this worker can stat it, or else the closest directory above it that it can stat. */
function nearestExisting(path: string): string {
  return path.length <= 1 || tryStatUntracked(path) ? path : nearestExisting(directoryOf(path.slice(0, -1)));
}

/**
 * Searches the raw text for `index` lines, because a file that is in doubt may not parse, or may have them commented
 * out.
 */
function collectIndexNames(text: string, { indexNames }: ReadFindings): void {
  if (!text.includes('index')) return;
  for (const line of text.split('\n')) {
    const lists = line.includes('index') ? line.match(/(?:^|[\s;{#])index\s[^;{}#]*/g) : null;
    for (const list of lists ?? []) appendAll(indexNames, list.match(/[^\s"';{#]+/g)?.slice(1) ?? []);
  }
}
