// Writes the HTML of one `list` rule, with the class names that stylesheets for download.cgi expect.
import { translate } from '../../config/language/translations';
import type { Job } from '../../listing/model/job';
import type { VersionDetails } from '../../listing/order/versions/general';
import { appendAll, filterLong, type Dictionary } from '../../platform/engine/arrays';
import { inBatches } from '../../platform/scheduler';
import {
  escapeAll,
  escapeAttribute,
  escapeHtml,
  HTML,
  legible,
  LEGIBLE,
  PATH,
} from '../../platform/text/escaping/escape';
import { readableName } from '../../platform/text/encoding/legacy';
import { formatTimes, parseTimeFormat, SERVER_ZONE, UTC } from '../../platform/text/formatting/time';
import type { List } from './lines';
import type { Options } from './model';

const DAY = parseTimeFormat('%F');

/**
 * Older releases are folded into a <details> element, and `hasOlder` says whether there are any. `checksums` has the
 * checksum annotation of each file name.
 */
export async function listHtml(
  job: Job,
  list: List,
  options: Options,
  checksums: Dictionary<string>,
): Promise<{ html: string; hasOlder: boolean }> {
  const { scheduler, translations } = job;
  const { versions, versionKey } = list;
  // A release is identified by the index of its first line.
  const releases: number[] = [];
  for (let line = 0; line < versions.length; line++) if (versions[line] !== versions[line - 1]) releases.push(line);
  const details: VersionDetails = { label: '', preReleaseWords: [] };
  const detailsOf = (release: number): VersionDetails => {
    versionKey(readableName(list.names[list.lines[release]]), details);
    return details;
  };
  // The latest release is the highest version without a pre-release mark.
  let latest = -1;
  for (const release of options.marklatest ? releases : []) {
    if (versions[release] > (latest < 0 ? '' : versions[latest]) && detailsOf(release).preReleaseWords.length === 0)
      latest = release;
    if (scheduler.isYieldDue()) await scheduler.yieldIfDue();
  }
  // Later releases are only older if the list is sorted by version. The one marked as latest is never folded away.
  const lastOpen = (options.sortby ?? 'version') === 'version' ? Math.max(latest, 0) : Infinity;
  const isOlder = (release: number): boolean => release > lastOpen && versions[release] !== '';
  const older = filterLong(releases, isOlder);

  const writeLine = await createLineWriter(job, list, options, checksums);
  const html: string[] = [];
  const pieces: string[] = [];
  const writeRelease = (release: number, isNotFirst: boolean): void => {
    const badge =
      release === latest ? ` <span class="dcgiLatest">${escapeHtml(translate(translations, 'latest'))}</span>` : '';
    const hasHeading = options.versionheaders === true && versions[release] !== '';
    pieces.push(isNotFirst && options.versionspaces ? '<li class="dcgiVersionSpace">' : '<li>');
    if (hasHeading)
      pieces.push(
        '<strong class="dcgiVersionHeader">',
        escapeHtml(detailsOf(release).label),
        '</strong>',
        badge,
        '<ul>\n',
      );
    for (let line = release; versions[line] === versions[release]; line++) {
      if (hasHeading || line > release) pieces.push('<li>');
      writeLine(list.lines[line], hasHeading ? '' : badge, pieces);
    }
    if (hasHeading) pieces.push('</ul></li>\n');
  };
  const writeList = async (shown: number[]): Promise<void> => {
    html.push('<ul class="dcgiList">\n');
    const writeBatch = (batch: number[]): void => {
      for (const release of batch) writeRelease(release, release !== shown[0]);
      html.push(pieces.join(''));
      pieces.length = 0;
    };
    await inBatches(scheduler, shown, writeBatch, 256);
    html.push('</ul>\n');
  };

  await writeList(filterLong(releases, (release) => !isOlder(release)));
  if (older.length > 0) {
    const summary = `<summary class="dcgiMoreButton">${escapeHtml(translate(translations, 'older-versions', String(older.length)))}</summary>`;
    html.push(`<details class="dcgiOlder">${summary}<div class="olderVersions">\n`);
    await writeList(older);
    html.push('</div></details>\n');
  }
  return { html: html.join(''), hasOlder: older.length > 0 };
}

/** Appends the HTML of the line that starts with the file `first`, including the closing </li>. */
type WriteLine = (first: number, badge: string, pieces: string[]) => void;

/** Escapes all names and formats all dates ahead, in batches, and returns the function that writes a line. */
async function createLineWriter(
  { scheduler, settings }: Job,
  { names, times, suffixes, next }: List,
  options: Options,
  checksums: Dictionary<string>,
): Promise<WriteLine> {
  const zone = settings.localTime ? SERVER_ZONE : UTC;
  const hrefs: string[] = [];
  const labels: string[] = [];
  const days: string[] = [];
  await inBatches(scheduler, names, (batch) => {
    appendAll(hrefs, escapeAll(batch, PATH));
    appendAll(labels, escapeAll(escapeAll(batch, LEGIBLE), HTML));
  });
  if (options.showdates) await inBatches(scheduler, times, (batch) => appendAll(days, formatTimes(batch, DAY, zone)));

  return (first, badge, pieces) => {
    pieces.push(
      '<span class="dcgiLinks"><span class="dcgiFirstLink"><a href="',
      hrefs[first],
      '">',
      labels[first],
      '</a>',
      badge,
    );
    if (days[first]) pieces.push(' <span class="dcgiFileDate">', days[first], '</span>');
    pieces.push('</span>');
    for (let file = next[first]; file >= 0; file = next[file]) {
      pieces.push(
        file === next[first] ? ' <span class="dcgiOtherLinks">' : ' ',
        '<span class="dcgiOtherLink"><a href="',
        hrefs[file],
      );
      pieces.push(
        '" aria-label="',
        escapeAttribute(legible(names[file])),
        '">',
        escapeHtml(suffixes[file]),
        '</a></span>',
      );
    }
    pieces.push(next[first] >= 0 ? '</span>' : '');
    for (let file = first; file >= 0; file = next[file]) {
      const checksum = checksums[names[file]];
      if (checksum) pieces.push(checksumHtml(checksum, next[first] >= 0 ? suffixes[file] : ''));
    }
    pieces.push('</span></li>\n');
  };
}

/** `suffix` shows which file the checksum is for, where a line has several. */
function checksumHtml(checksum: string, suffix: string): string {
  const [algorithm, digest] = checksum.split(' ');
  return ` <span class="dcgiChecksum">${escapeHtml(`${suffix} ${algorithm}`.trim())} <code>${digest}</code></span>`;
}
