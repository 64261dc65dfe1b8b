// Reads configuration files for a worker. The files on the disk need not be those that nginx is running with: someone
// may have saved an edit without reloading, and the worker may not be allowed to read them at all. Wherever a file
// cannot be vouched for, the tree of directives gets a marker that says why, in the place where that file stood.
import {
  errorCode,
  isRegularFile,
  tryStatUntracked,
  readWholeFile,
  resolveLinks,
  type Stats,
} from '../../platform/disk/untracked';
import { readNamesAsUtf8 } from '../../platform/disk/directory';
import { appendAll, dictionary, type Dictionary } from '../../platform/engine/arrays';
import { isAppError, withPosition, messageOf } from '../../platform/errors';
import { fromBytes } from '../../platform/text/encoding/bytes';
import { hasWildcard } from '../../platform/text/matching/glob';
import { directoryOf } from '../../platform/text/parsing/paths';
import { expandWildcards, includedPath, MAX_INCLUDED_FILES } from './includes';
import { IGNORED_BLOCKS } from './known-directives';
import { parseExactly, type Directive, type DirectiveFilter } from './syntax';

/** For all files together. */
const MAX_SIZE = 16 * 2 ** 20;

/** The name of a marker. No directive can have it, since it would start a comment. */
const DOUBT = '#doubt';

/** When nginx loaded its configuration, as far as a worker can tell. */
export interface LoadTime {
  /** A file that has not changed since this time is as nginx loaded it. */
  time: number;
  /** What to say, after its path, of a file that has. */
  explanation: string;
}

/** What reading has found out besides the directives. */
export interface ReadingNotes {
  /** The paths that could not be read. That of a directory ends in a slash. */
  unreadable: string[];
  /**
   * The content stamps of unreadable paths that were as nginx loaded them. The chmod that makes one readable moves its
   * ctime, and this shows that it changed nothing else.
   */
  unchanged: Dictionary<string>;
  /** The names in the `index` lines of doubtful files, even where those are commented out or do not parse. */
  indexNames: string[];
}

/** A part of a file, as an earlier reading found it. */
export interface FilePart {
  file: string;
  stamp: string;
  start: number;
  end: number;
  line: number;
}

export interface LoadedFiles {
  /** The directives of a file or a part, with includes in place. `block` names the block that they stand in. */
  read(file: string, block: string, part?: FilePart): Directive[];
  /** The stamp of a file as it was when it was read. */
  stampOf(file: string): string;
}

/** The cause of each doubt among these directives, with its fix. */
export function doubtsIn(directives: Directive[]): string[] {
  return directives.filter(({ name }) => name === DOUBT).map(({ args }) => args[0].text);
}

function doubt(file: string, text: string): Directive {
  const position = { file, line: 1, column: 1 };
  return { name: DOUBT, position, args: [{ text, position }], span: { start: 0, body: 0, end: 0 } };
}

const contentStamp = ({ ino, size, mtimeMs }: Stats): string => `${ino} ${size} ${mtimeMs}`;

/** `directory` is where relative includes start. Only directives that pass `keep` are returned. */
export function loadedFiles(
  directory: string,
  loadTime: LoadTime,
  notes: ReadingNotes,
  keep: DirectiveFilter,
): LoadedFiles {
  const stamps = dictionary<string>();
  // Hundreds of servers include the same snippets, which are read once. `null` marks an include that is being read.
  const included = dictionary<Directive[] | null>();
  const replacedParents = dictionary<string>();
  let bytesLeft = MAX_SIZE;
  let filesLeft = MAX_INCLUDED_FILES;

  const keepRelevant: DirectiveFilter = (name, block, previous) =>
    !IGNORED_BLOCKS.includes(block) &&
    (name === 'include' || IGNORED_BLOCKS.includes(name) || keep(name, block, previous));

  const isNewer = (path: string, stats: Stats): boolean =>
    stats.ctimeMs > loadTime.time && notes.unchanged[path] !== contentStamp(stats);

  /** The link or directory on the way to `path` that has been swapped for another since the load, or else ''. */
  const replacedParent = (path: string): string => {
    const parent = directoryOf(path).slice(0, -1);
    if (parent === '') return '';
    const known = replacedParents[parent];
    if (known !== undefined) return known;
    const stats = tryStatUntracked(parent, false);
    // A directory's ctime moves with any entry in it. Only a rename moves it alone, and also the mtime one level up.
    const isReplaced =
      stats !== undefined &&
      isNewer(`${parent}/`, stats) &&
      (stats.isSymbolicLink() ||
        (stats.ctimeMs > stats.mtimeMs && (tryStatUntracked(`${parent}/..`, true)?.mtimeMs ?? 0) > loadTime.time));
    return (replacedParents[parent] = isReplaced ? parent : replacedParent(parent));
  };

  /** What has changed since the load, of the path itself and of all that leads to it, or else ''. */
  const changedOnTheWay = (path: string, stats: Stats): string => {
    const link = tryStatUntracked(path, false);
    if (isNewer(path, stats) || (link?.isSymbolicLink() && isNewer(path, link))) return path;
    return replacedParent(path) || (link?.isSymbolicLink() ? replacedParent(resolveLinks(path) ?? '') : '');
  };

  const changed = (path: string): Directive => doubt(path, `${path} ${loadTime.explanation}`);

  const unreadable = (path: string, error: unknown): Directive => {
    if (errorCode(error) === 'ENOENT') return changed(path);
    const closed = nearestExisting(path);
    const stats = tryStatUntracked(closed, true);
    if (stats && !isNewer(closed, stats)) notes.unchanged[closed] = contentStamp(stats);
    notes.unreadable.push(path);
    return doubt(path, `workers cannot read ${path} (${messageOf(error)}); allow them to`);
  };

  const read = (file: string, block: string, part?: FilePart): Directive[] => {
    const before = tryStatUntracked(file, true);
    if (stamps[file] === undefined) {
      bytesLeft -= before?.size ?? 0;
      if (bytesLeft < 0 || --filesLeft < 0)
        return [doubt(file, `the configuration passes 16 MiB or ${MAX_INCLUDED_FILES} files at ${file}; shorten it`)];
    }
    let text: string;
    try {
      // nginx reads as many bytes as a file's size says, which is none for a link to /dev/null.
      text = before && !isRegularFile(before) ? '' : fromBytes(readWholeFile(file));
    } catch (error) {
      return [unreadable(file, error)];
    }
    // The times are taken after the read, so that they cover an edit during it.
    const stats = tryStatUntracked(file, true);
    if (!stats) return [changed(file)];
    stamps[file] = contentStamp(stats);
    if (part && part.stamp !== stamps[file]) return [changed(file)];

    const change = changedOnTheWay(file, stats);
    const directives = change ? [changed(change)] : [];
    try {
      const source = part ? text.slice(part.start, part.end) : text;
      const parsed = parseExactly(file, source, { keep: keepRelevant, block, firstLine: part?.line });
      if (change) noteIndexNames(source, notes);
      return appendAll(directives, withIncludes(parsed, block));
    } catch (error) {
      if (!isAppError(error)) throw error;
      noteIndexNames(text, notes);
      return [
        ...directives,
        doubt(file, `${withPosition(error.message, error.position)}; correct that and reload nginx`),
      ];
    }
  };

  const readMatches = (pattern: string, block: string): Directive[] => {
    if (!hasWildcard(pattern)) return read(pattern, block);
    if (/\\|\[[:.=]|[[*?].*\/\.{0,2}\//.test(pattern))
      return [doubt(pattern, `autols cannot expand the pattern ${pattern}; write it with plain wildcards`)];
    const directives: Directive[] = [];
    const namesIn = (path: string): readonly string[] => {
      // A file that has been removed shows only in the time of its directory, and a removed directory in that above.
      const nearest = nearestExisting(path);
      const stats = tryStatUntracked(nearest, true);
      const isFile = nearest !== path && tryStatUntracked(path.slice(0, -1), true) !== undefined;
      const change = stats && !isFile ? changedOnTheWay(nearest, stats) : '';
      if (change) directives.push(changed(change));
      try {
        return isFile ? [] : readNamesAsUtf8(path);
      } catch (error) {
        if (errorCode(error) !== 'ENOENT') directives.unshift(unreadable(path, error));
        return [];
      }
    };
    const files = expandWildcards(pattern, namesIn);
    const contents: Directive[] = [];
    for (const file of files) appendAll(contents, read(file, block));
    // A changed file is the better explanation, so its marker comes before that of its directory.
    return appendAll(contents, directives);
  };

  const withIncludes = (directives: Directive[], block: string): Directive[] => {
    const expanded: Directive[] = [];
    for (const directive of directives) {
      const { name, args, children, position } = directive;
      if (children) directive.children = withIncludes(children, name);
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
      const loop = (): Directive[] => [
        doubt(pattern, `${withPosition('this include leads back to itself', position)}; correct that and reload nginx`),
      ];
      appendAll(expanded, included[key] ?? loop());
    }
    return expanded;
  };

  return { read, stampOf: (file) => stamps[file] ?? '' };
}

/** The path itself if this worker can see it, or else the closest directory above that it can see. */
function nearestExisting(path: string): string {
  return path.length <= 1 || tryStatUntracked(path, true) ? path : nearestExisting(directoryOf(path.slice(0, -1)));
}

function noteIndexNames(text: string, { indexNames }: ReadingNotes): void {
  if (!text.includes('index')) return;
  for (const line of text.split('\n')) {
    const lists = line.includes('index') ? line.match(/(?:^|[\s;{#])index\s[^;{}#]*/g) : null;
    for (const list of lists ?? []) appendAll(indexNames, list.match(/[^\s"';{#]+/g)?.slice(1) ?? []);
  }
}
