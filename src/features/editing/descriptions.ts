// The descriptions that the editor is shown, and how saving one changes the lines of descript.ion.
import type { Job } from '../../listing/model/job';
import type { VisibleDirectory } from '../../listing/model/listing';
import { findFile } from '../../listing/scan/any-case';
import { concatAll, dictionary, type Dictionary } from '../../platform/engine/arrays';
import { publicError } from '../../platform/errors';
import {
  describedIn,
  descriptionLine,
  MAX_DESCRIPTION_FILE_SIZE,
  parseDescriptionLine,
  parseDescriptions,
} from '../../platform/text/parsing/descript-ion';
import { encodePath } from '../../platform/text/escaping/escape';
import { readableName } from '../../platform/text/encoding/legacy';
import { percentDecode } from '../../platform/text/http/urls';
import type { Editable } from './file';
import { requireOneLine, type Changes } from './lines';
import { MAX_DESCRIPTION_LENGTH } from './state';

export function descriptionFileOf({ settings }: Job, { directory, all }: VisibleDirectory): Editable | undefined {
  const { descriptionFile } = settings;
  if (descriptionFile === '') return undefined;
  return {
    path: directory.realPath + (findFile(all, descriptionFile) ?? descriptionFile),
    limit: MAX_DESCRIPTION_FILE_SIZE,
  };
}

/** By link, and only of what is listed: the file may describe hidden entries too. */
export function descriptionsIn(text: string, { contents, all }: VisibleDirectory): Dictionary<string> {
  const descriptionOf = describedIn(parseDescriptions(text), all);
  const shown = dictionary<string>();
  for (const name of text === '' ? [] : concatAll(contents.directories, contents.files)) {
    const description = descriptionOf(readableName(name));
    if (description !== undefined) shown[encodePath(name)] = description;
  }
  return shown;
}

/** `texts` are by link, without a directory's slash. */
export function describing(
  texts: Record<string, string>,
  { contents, all }: VisibleDirectory,
  lines: string[],
): Changes {
  const changes: Changes = { replaced: [], added: [] };
  const parsed = lines.map(parseDescriptionLine);
  const names = concatAll(all.directories, all.files);
  const hrefs = Object.keys(texts);
  if (hrefs.length !== 1) throw publicError(400, 'One description is saved at a time.');
  const entry = percentDecode(hrefs[0]);
  if (!contents.files.includes(entry) && !contents.directories.includes(entry))
    throw publicError(404, 'This entry is not in the listing any more.');
  const [name, description] = [readableName(entry), texts[hrefs[0]].trim()];
  if (description === (describedIn(parseDescriptions(lines.join('\n')), all)(name) ?? '')) return changes;
  requireOneLine(description);
  if (description.length > MAX_DESCRIPTION_LENGTH)
    throw publicError(413, `A description is limited to ${MAX_DESCRIPTION_LENGTH} characters.`);
  const line = descriptionLine({ name, description, trailer: '' });
  if (name.search(/[\x00-\x1f\x7f]/) >= 0 || parseDescriptionLine(line)?.name !== name)
    throw publicError(400, 'This name cannot be written into a file of descriptions.');

  // A line in another letter case is this entry's too, unless another entry could be meant.
  const lower = name.toLowerCase();
  const hasTwin = names.some((other) => other !== entry && readableName(other).toLowerCase() === lower);
  const isOwn = (written: string): boolean => written === name || (!hasTwin && written.toLowerCase() === lower);
  parsed.forEach((old, place) => {
    if (!old || !isOwn(old.name)) return;
    const kept = changes.replaced.length === 0 ? description : '';
    changes.replaced.push({
      line: place,
      text: kept + old.trailer === '' ? '' : descriptionLine({ name, description: kept, trailer: old.trailer }),
    });
  });
  if (changes.replaced.length === 0 && description !== '') changes.added.push(line);
  return changes;
}
