// Follows the symbolic links that lead to trusted files. Whoever can change a link, or the file at its end, decides
// what the trusted file says, so all of them are trusted too.
import { realDirectory } from '../../config/nginx/served';
import type { Directory } from '../../listing/model/entries';
import { resolveLinks, tryLstatUntracked } from '../../platform/disk/untracked';
import { flatMap } from '../../platform/engine/arrays';
import { directoryOf, segmentsOf, withoutDotSegments } from '../../platform/text/parsing/paths';
import { cannotJudge } from './model';

export function isLink(path: string): boolean {
  return tryLstatUntracked(path)?.isSymbolicLink() === true;
}

/** Returns the real paths of the links on the way to a file, and last that of the file, which need not exist. */
export function pathsLeadingTo(path: string): string[] {
  const links: string[] = [];
  let reached = '';
  for (const segment of segmentsOf(path)) {
    // Any directory on the way may still be created, so ".." after a missing one leads where it would then.
    reached = withoutDotSegments(`${reached}/${segment}`);
    if (!isLink(reached)) continue;
    links.push(reached);
    const target = resolveLinks(reached);
    // njs before 0.8.7 cannot read a link, so any new file or directory could be the one that it waits for.
    if (target === undefined) throw cannotJudge(`${reached} is trusted, but is a dangling link; fix or remove it`);
    reached = target;
  }
  return [...links, reached];
}

/** Returns the entries with one of these names that are links, in each directory from that of `path` up to the top. */
export function linksAbove(path: string, top: Directory, names: string[]): string[] {
  const directories: string[] = [];
  for (const start of [directoryOf(path), realDirectory(directoryOf(path))])
    for (let each = start; isBelow(each, top); each = directoryOf(each.slice(0, -1)))
      if (!directories.includes(each)) directories.push(each);
  return flatMap(directories, (directory) => names.map((name) => directory + name)).filter(isLink);
}

function isBelow(path: string, top: Directory): boolean {
  return path.startsWith(top.path) || path.startsWith(top.realPath);
}
