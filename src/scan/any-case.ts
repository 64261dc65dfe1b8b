import { readable } from '../text/bytes';
import { compileGlob, hasWildcard } from '../text/glob';

/** Finds a file by name or glob in any letter case. The exact spelling wins, and then the first in order. */
export type FindFile = (wanted: string) => string | undefined;

export function fileFinder(files: string[]): FindFile {
  let folded: string | undefined;
  return (wanted) => {
    // One search of the joined names rules most candidates out, without a loop over the directory.
    folded ??= readable(`/${files.join('/')}/`).toLowerCase();
    const lower = wanted.toLowerCase();
    const certainPart = hasWildcard(lower) ? `${/[^*?\]]*$/.exec(lower)?.[0] ?? ''}/` : `/${lower}/`;
    if (!folded.includes(certainPart)) return undefined;

    const matches = compileGlob(lower);
    let first: string | undefined;
    for (const name of files) {
      if (name === wanted) return name;
      if ((first === undefined || name < first) && matches(readable(name).toLowerCase())) first = name;
    }
    return first;
  };
}
