// Where the description of an entry comes from: descript.ion, a glob, or the title of a page.
import { isHtmlName } from '../../listing/file-types';
import type { Draft, Job } from '../../listing/model/job';
import type { VisibleDirectory } from '../../listing/model/listing';
import { effortOf, forEachWithPauses } from '../../listing/overrides/effort';
import { findFile } from '../../listing/scan/any-case';
import { readablePath, requireReadable } from '../../listing/visibility/decision';
import { readStart } from '../../platform/disk/tracked';
import { readTextFile } from '../../platform/disk/text-file';
import { dictionary, type Dictionary } from '../../platform/engine/arrays';
import { messageOf } from '../../platform/errors';
import { decodeText } from '../../platform/text/encoding/decode';
import { describedIn, MAX_DESCRIPTION_FILE_SIZE, parseDescriptions } from '../../platform/text/parsing/descript-ion';
import { decodeEntities } from '../../platform/text/escaping/entities';
import { compileGlobList } from '../../platform/text/matching/glob';
import { readableName } from '../../platform/text/encoding/legacy';
import { baseName } from '../../platform/text/parsing/paths';
import { formatSize } from '../../platform/text/formatting/size';

const MAX_TITLES = 10000;
/** Most titles come early, and the built-in engine keeps all that is read until the reply is sent. */
const TITLE_READ_SIZES = [1024, 8192];

/** One glob of a `.autols` file can describe every row, so what its texts have beyond this length is counted. */
const SHORT_DESCRIPTION = 100;
const MAX_LONG_DESCRIPTIONS_SIZE = 2 ** 20;

export type DescriptionOf = (name: string) => string;

export interface Describer {
  describe: DescriptionOf;
  describeAhead: Draft['describeAhead'];
}

/** The directory's own file speaks first, then the operator's globs, then the page's title. */
export function describer(job: Job, visibleDirectory: VisibleDirectory): Describer | undefined {
  const { descriptions, htmlTitles } = job.settings;
  const written = readDescriptionFile(job, visibleDirectory);
  if (!written && descriptions.length === 0 && !htmlTitles) return undefined;
  const inFile = written && describedIn(written, visibleDirectory.all);
  const { byGlob, describeAhead } = globDescriber(job, visibleDirectory);
  const titleOf = titleReader(job, visibleDirectory);
  const describe: DescriptionOf = (name) =>
    inFile?.(readableName(name)) ?? byGlob(name) ?? (htmlTitles ? titleOf(name) : '');
  return { describe, describeAhead };
}

function globDescriber(
  job: Job,
  { directory }: VisibleDirectory,
): { byGlob: (name: string) => string | undefined; describeAhead?: Draft['describeAhead'] } {
  const { settings, operator = settings } = job;
  const { descriptions } = settings;
  if (descriptions.length === 0) return { byGlob: () => undefined };
  // Those of `.autols` files come before the operator's.
  const countFromTree = descriptions.length - operator.descriptions.length;
  const globs = descriptions.map(({ key }) => key);
  const indexOf = compileGlobList(globs, countFromTree > 0 ? effortOf(job) : undefined);
  const textAt = (index: number): string | undefined => (index < 0 ? undefined : descriptions[index].value);
  const match = (name: string): number => indexOf(baseName(readableName(name)));
  if (countFromTree === 0) return { byGlob: (name) => textAt(match(name)) };

  const found = dictionary<number>();
  let room = MAX_LONG_DESCRIPTIONS_SIZE;
  const matchWithinRoom = (name: string): number => {
    const index = match(name);
    const excess = index >= 0 && index < countFromTree ? descriptions[index].value.length - SHORT_DESCRIPTION : 0;
    if (excess <= 0) return index;
    if (room >= 0 && room < excess)
      job.warn(
        `${directory.path}: the descriptions that .autols files set are limited to ${formatSize(MAX_LONG_DESCRIPTIONS_SIZE)} for one page; further ones over ${SHORT_DESCRIPTION} characters are left out`,
      );
    room -= excess;
    return room < 0 ? -1 : index;
  };
  const byGlob = (name: string): string | undefined => textAt((found[name] ??= matchWithinRoom(name)));
  return { byGlob, describeAhead: (names) => forEachWithPauses(job, names, byGlob) };
}

function readDescriptionFile(job: Job, { directory, all }: VisibleDirectory): Dictionary<string> | undefined {
  const name = job.settings.descriptionFile === '' ? undefined : findFile(all, job.settings.descriptionFile);
  if (name === undefined) return undefined;
  try {
    const path = requireReadable(job, directory, name);
    return parseDescriptions(readTextFile(path, MAX_DESCRIPTION_FILE_SIZE));
  } catch (error) {
    job.warn(`${directory.path}${name} is not used: ${messageOf(error)}`);
    return undefined;
  }
}

function titleReader(job: Job, { directory }: VisibleDirectory): DescriptionOf {
  const titles = dictionary<string>();
  let count = 0;
  const read = (name: string): string => {
    if (++count === MAX_TITLES + 1)
      job.warn(`${directory.path}: titles are read from at most ${MAX_TITLES} files for one page`);
    const path = count > MAX_TITLES ? undefined : readablePath(job, directory, name, 'file');
    return path === undefined ? '' : titleIn(path);
  };
  return (name) => (isHtmlName(name) ? (titles[name] ??= read(name)) : '');
}

function titleIn(path: string): string {
  try {
    for (const size of TITLE_READ_SIZES) {
      const start = readStart(path, size);
      const html = decodeText(start);
      const isLast = start.length < size || size === TITLE_READ_SIZES[TITLE_READ_SIZES.length - 1];
      const title =
        textOf(html, /<title[\s>]/i, /<\/title/i) || (isLast ? textOf(html, /<h[1-6][\s>]/i, /<\/h[1-6]/i) : '');
      if (title !== '' || isLast) return title;
    }
  } catch {
    // A file that cannot be read has no title.
  }
  return '';
}

/** Of the first such element, without the tags inside it. */
function textOf(html: string, opening: RegExp, closing: RegExp): string {
  const start = html.search(opening);
  const length = start < 0 ? -1 : html.slice(start).search(closing);
  if (length < 0) return '';
  const pieces = html.slice(start + 1, start + length).split('<');
  return decodeEntities(pieces.map((piece) => piece.slice(piece.indexOf('>') + 1)).join(''))
    .replace(/\s+/g, ' ')
    .trim();
}
