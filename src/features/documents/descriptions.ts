import { isHtmlName } from '../../listing/file-types';
import type { Job } from '../../listing/model/job';
import type { Offer } from '../../listing/model/listing';
import { findFile } from '../../listing/scan/any-case';
import { readablePath, requireReadable } from '../../listing/visibility/decision';
import { readStart } from '../../platform/disk/read';
import { readTextFile } from '../../platform/disk/text-file';
import { dictionary, type Dictionary } from '../../platform/engine/arrays';
import { messageOf } from '../../platform/fault';
import { decodeText } from '../../platform/text/decode';
import { describedAs, MAX_DESCRIPTION_FILE_SIZE, parseDescriptions } from '../../platform/text/descript-ion';
import { decodeEntities } from '../../platform/text/entities';
import { compileGlob } from '../../platform/text/glob';
import { readable } from '../../platform/text/legacy';
import { baseName } from '../../platform/text/paths';

const MAX_TITLES = 10000;
/** Most titles come early, and the built-in engine keeps all that is read until the reply is sent. */
const TITLE_READ_SIZES = [1024, 8192];

export type DescriptionOf = (name: string) => string;

/** The directory's own file speaks first, then the operator's globs, then the page's title. */
export function describer(job: Job, offer: Offer): DescriptionOf | undefined {
  const { descriptions, htmlTitles } = job.settings;
  const written = readDescriptionFile(job, offer);
  if (!written && descriptions.length === 0 && !htmlTitles) return undefined;
  const globs = descriptions.map(({ key, value }) => ({ matches: compileGlob(key), value }));
  const titleOf = titleReader(job, offer);
  return (name) => {
    const shown = readable(name);
    const own = written && describedAs(written, shown);
    return own ?? globs.find(({ matches }) => matches(baseName(shown)))?.value ?? (htmlTitles ? titleOf(name) : '');
  };
}

function readDescriptionFile(job: Job, { directory, all }: Offer): Dictionary<string> | undefined {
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

function titleReader(job: Job, { directory }: Offer): DescriptionOf {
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
