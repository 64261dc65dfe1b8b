import { readNames } from '../../platform/disk/directory';
import { canRead, tryRealPath, tryStat } from '../../platform/disk/tracked';
import { appError } from '../../platform/errors';

const MAX_DIRECTORIES = 1e6;

export interface Found {
  /** It ends in a slash. */
  path: string;
  /** Undefined if it cannot be read. */
  names?: string[];
}

/** `top` and all directories below it, hidden or not. A link is followed only if asked, and never in a circle. */
export function* directoriesUnder(top: string, followsLinks: boolean): Generator<Found> {
  const pending = [{ path: top, above: [] as string[] }];
  for (let count = 0, next = pending.pop(); next; next = pending.pop()) {
    if (++count > MAX_DIRECTORIES) throw appError(`${top} holds more than the limit of ${MAX_DIRECTORIES} directories`);
    const { path, above } = next;
    const real = followsLinks ? (tryRealPath(path) ?? path) : path;
    if (above.includes(real)) continue;
    if (!canRead(path, 'list')) {
      yield { path };
      continue;
    }
    const { directories, files, others } = readNames(path);
    yield { path, names: [...files, ...others] };
    const linked = followsLinks ? others.filter((name) => tryStat(path + name)?.isDirectory()) : [];
    for (const name of [...directories, ...linked].sort().reverse())
      pending.push({ path: `${path}${name}/`, above: [...above, real] });
  }
}
