import { select } from '../engine/arrays';
import { readable } from '../text/bytes';
import { encodePath, escapeAttribute, escapeHtml } from '../text/escape';
import { formatTimes, parseTimeFormat, type Zone } from '../text/time';
import type { Line, Release } from './lines';
import type { Options } from './model';

const DAY = parseTimeFormat('%F');

/** The markup of one `list` rule, with the class names that download.cgi's stylesheets expect. */
export function listHtml(releases: Release[], options: Options, zone: Zone): { html: string; hasOlder: boolean } {
  const latest = options.marklatest ? newestStable(releases) : undefined;
  // Only in version order is what follows older. A release that is marked is never folded away.
  const folds = (options.sortby ?? 'version') === 'version';
  const openCount = !folds ? releases.length : latest ? releases.indexOf(latest) + 1 : 1;
  let place = 0;
  const older = select(releases, (release) => place++ >= openCount && release.version !== undefined);
  place = 0;
  const current = select(releases, (release) => place++ < openCount || release.version === undefined);

  const list = (shown: Release[]): string => {
    const items: string[] = [];
    for (const release of shown) items.push(releaseHtml(release, release === latest, items.length > 0, options, zone));
    return `<ul class="dcgiList">\n${items.join('')}</ul>\n`;
  };
  if (older.length === 0) return { html: list(current), hasOlder: false };
  const summary = `<summary class="dcgiMoreButton">${older.length} older version${older.length > 1 ? 's' : ''}</summary>`;
  const fold = `<details class="dcgiOlder">${summary}<div class="olderVersions">\n${list(older)}</div></details>\n`;
  return { html: list(current) + fold, hasOlder: true };
}

function newestStable(releases: Release[]): Release | undefined {
  let newest: Release | undefined;
  for (const release of releases) {
    if (release.version?.isStable && release.version.key > (newest?.version?.key ?? '')) newest = release;
  }
  return newest;
}

function releaseHtml(release: Release, isLatest: boolean, follows: boolean, options: Options, zone: Zone): string {
  const badge = isLatest ? ' <span class="dcgiLatest">latest</span>' : '';
  const opening = follows && options.versionspaces ? '<li class="dcgiVersionSpace">' : '<li>';
  const heading = options.versionheaders ? release.version?.label : undefined;
  const items: string[] = [];
  for (const line of release.lines) {
    const start = heading === undefined && items.length === 0 ? opening : '<li>';
    items.push(`${start}${lineHtml(line, heading === undefined ? badge : '', options, zone)}</li>\n`);
  }
  if (heading === undefined) return items.join('');
  return `${opening}<strong class="dcgiVersionHeader">${escapeHtml(heading)}</strong>${badge}<ul>\n${items.join('')}</ul></li>\n`;
}

function lineHtml(line: Line, badge: string, options: Options, zone: Zone): string {
  const first = line.files[0].entry;
  const day = options.showdates ? formatTimes([first.mtime], DAY, zone)[0] : '';
  const date = day && ` <span class="dcgiFileDate">${day}</span>`;
  const link = `<a href="${encodePath(first.name)}">${escapeHtml(readable(first.name))}</a>`;
  const others = line.files.slice(1).map(({ entry, suffix }) => {
    const attributes = `href="${encodePath(entry.name)}" aria-label="${escapeAttribute(readable(entry.name))}"`;
    return `<span class="dcgiOtherLink"><a ${attributes}>${escapeHtml(suffix)}</a></span>`;
  });
  const otherLinks = others.length > 0 ? ` <span class="dcgiOtherLinks">${others.join(' ')}</span>` : '';
  return `<span class="dcgiLinks"><span class="dcgiFirstLink">${link}${badge}${date}</span>${otherLinks}</span>`;
}
