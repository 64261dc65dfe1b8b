// Chooses the cover of each directory. A cover is no picture of its own. It is the name of a file in the directory, or
// of a subdirectory with a cover, so that the server can check on each request whether that entry is still visible.
import { COVER_MARKER, coverChoiceName, MAX_COVER_DEPTH } from '../../../features/thumbnails/names';
import { encodePath } from '../../../platform/text/escaping/escape';
import { directoryOf } from '../../../platform/text/parsing/paths';
import { removeStored, store } from './store';
import type { Source, SurveyedDirectory } from './survey';

/** Pictures with these names are meant as covers. An earlier name wins. */
const COVER_NAMES = ['cover', 'folder', 'front', 'poster'];

export interface Cover {
  /** The name of the file or subdirectory. */
  entry: string;
  /** How many levels below the directory the picture is. */
  depth: number;
}

const compareNames = new Intl.Collator('en', { numeric: true }).compare;

/** Returns the cover of each directory that has one. Each of `directories` must come after those below it. */
export function chooseCovers(directories: SurveyedDirectory[]): Map<SurveyedDirectory, Cover> {
  const covers = new Map<SurveyedDirectory, Cover>();
  for (const directory of directories) {
    const files = directory.sources.filter(({ has }) => has === 'thumbnail');
    files.sort((a, b) => rankOf(a) - rankOf(b) || compareNames(a.name, b.name));
    const inherited = directory.listedBelow
      .map((below) => ({ entry: below.name, depth: (covers.get(below)?.depth ?? Infinity) + 1 }))
      .filter(({ depth }) => depth <= MAX_COVER_DEPTH)
      .sort((a, b) => a.depth - b.depth || compareNames(a.entry, b.entry));
    const cover = files.length > 0 ? { entry: files[0].name, depth: 0 } : inherited.at(0);
    if (cover) covers.set(directory, cover);
  }
  return covers;
}

/** The lowest rank wins: a picture that is named as a cover, then any picture, then album art, then a frame. */
function rankOf({ name, kind }: Source): number {
  if (kind === 'video') return COVER_NAMES.length + 2;
  if (kind === 'audio') return COVER_NAMES.length + 1;
  const rank = COVER_NAMES.indexOf(name.slice(0, name.lastIndexOf('.')).toLowerCase());
  return rank < 0 ? COVER_NAMES.length : rank;
}

/** Brings the files about a directory's cover up to date. Nothing is written if they are. */
export function storeCover({ thumbnailDirectory, coverFiles }: SurveyedDirectory, cover: Cover | undefined): void {
  const wanted = new Map(
    cover && [
      [coverChoiceName(cover.entry), encodePath(cover.entry)],
      [COVER_MARKER, ''],
    ],
  );
  for (const [name, content] of wanted) {
    if (!coverFiles.includes(name))
      store(`${thumbnailDirectory}/${name}`, Buffer.from(content), directoryOf(thumbnailDirectory));
  }
  for (const name of coverFiles) if (!wanted.has(name)) removeStored(`${thumbnailDirectory}/${name}`);
}
