// Finds the subtitle files of a film, offers them in a menu, and loads each when it is first shown.
import { create, findAll, root } from '../../dom';
import { decodeTextFile } from '../../extras/decode-text';
import type { Viewer } from '../../extras/presenter';
import { readRange } from '../../extras/ranges';
import type { Row } from '../../rows';
import type { Table } from '../../table';
import { createMenu, phrase } from './controls';
import { parseCues, type Cue } from './cues';
import { defaultIndex, labelOf, stemOf, subtitlesOf } from './subtitle-names';

/** The limits leave room for ASS files, which can hold fonts, and a cue for each syllable of a song. */
const MAX_SUBTITLE_BYTES = 16 * 1024 * 1024;
const MAX_CUES = 50_000;
/** This much of the film's name is enough as a filter, and keeps the URL short. */
const FILTER_LENGTH = 40;

/** Adds a track to the video for each of its subtitle files. Returns the menu, or undefined if there are none. */
export async function addSubtitles(
  video: HTMLVideoElement,
  row: Row,
  viewer: Viewer,
  signal: AbortSignal,
): Promise<HTMLElement | undefined> {
  const film = row.name.replace(/.*\//s, '');
  const urls = await filesBeside(row, film, viewer.page.table(), signal);
  const subtitles = subtitlesOf(film, [...urls.keys()]);
  if (subtitles.length === 0 || signal.aborted) return undefined;
  const labels = subtitles.map((subtitle) => labelOf(subtitle, root.lang, phrase('forced')));
  const tracks = subtitles.map(({ name, language }, index) => {
    const isAmbiguous = labels.indexOf(labels[index]) !== labels.lastIndexOf(labels[index]);
    return video.addTextTrack('subtitles', isAmbiguous ? name : labels[index], language);
  });
  const { label, select } = createMenu(phrase('subtitles'));
  select.append(...[phrase('off'), ...tracks.map((track) => track.label)].map((text) => create('option', { text })));
  const requested = new Set<TextTrack>();

  async function load(track: TextTrack, name: string): Promise<void> {
    requested.add(track);
    try {
      const cues = await readCues(urls.get(name) ?? '', viewer.dialog.dataset.encoding ?? '', signal);
      if (cues) for (const cue of cues) track.addCue(toVttCue(cue));
      else if (!signal.aborted) viewer.remark(phrase('tooLarge', { name }));
    } catch (error) {
      if (signal.aborted) return;
      console.info(error);
      viewer.remark(phrase('broken', { name }));
    }
  }

  /** Follows a choice in our menu or in that of the browser's controls. */
  function onTrackChange(): void {
    const index = tracks.findIndex((track) => track.mode === 'showing');
    select.selectedIndex = index + 1;
    if (index >= 0 && !requested.has(tracks[index])) void load(tracks[index], subtitles[index].name);
  }

  function showTrack(shownIndex: number): void {
    tracks.forEach((track, index) => (track.mode = index === shownIndex ? 'showing' : 'disabled'));
    onTrackChange();
  }

  video.textTracks.addEventListener('change', onTrackChange);
  select.onchange = () => showTrack(select.selectedIndex - 1);
  showTrack(defaultIndex(subtitles, navigator.languages));
  return label;
}

/** Returns the URLs of the files in the film's directory by their names, or at least of those named like the film. */
async function filesBeside(row: Row, film: string, table: Table, signal: AbortSignal): Promise<Map<string, string>> {
  const directory = location.origin + row.link.pathname.replace(/[^/]*$/, '');
  const urls = new Map<string, string>();
  const add = (link: HTMLAnchorElement, href: string | null): void => {
    if (href) urls.set(link.text.replace(/.*\//s, ''), directory + href.replace(/.*\//, ''));
  };
  for (const { link } of table.rows)
    if (location.origin + link.pathname.replace(/[^/]*$/, '') === directory) add(link, link.getAttribute('href'));
  if (!table.isPaged && table.query === '' && location.search === '') return urls;
  // The server may have left the subtitles out of this page, so it is asked for the names like that of the film.
  const q = Array.from(stemOf(film)).slice(0, FILTER_LENGTH).join('');
  const url = `${directory}?${new URLSearchParams({ q, search: 'off', limit: '0' }).toString()}`;
  try {
    const reply = await fetch(url, { headers: { Accept: 'text/html' }, signal });
    const listing = new DOMParser().parseFromString(await reply.text(), 'text/html');
    for (const link of findAll('.rows .name > a', listing)) add(link as HTMLAnchorElement, link.getAttribute('href'));
  } catch (error) {
    console.info(error);
  }
  return urls;
}

/** Returns undefined if the file is too large, and throws if it holds no subtitles. */
async function readCues(url: string, encoding: string, signal: AbortSignal): Promise<Cue[] | undefined> {
  const { bytes, total } = await readRange(url, 0, MAX_SUBTITLE_BYTES, signal);
  if (total > bytes.length) return undefined;
  const cues = parseCues(decodeTextFile(bytes, encoding, false) ?? '');
  if (cues.length === 0) throw new Error(`autols: ${url} has no subtitles`);
  return cues.length > MAX_CUES ? undefined : cues;
}

/** Settings with a value that WebVTT does not allow are ignored, as browsers do. */
function toVttCue({ start, end, text, settings }: Cue): VTTCue {
  const cue = new VTTCue(start, end, text);
  for (const setting of settings.split(/\s+/)) {
    const [name, value = ''] = setting.split(/[:,]/);
    const number = parseFloat(value);
    const isPercentage = value.endsWith('%') && number >= 0 && number <= 100;
    // The browser itself ignores a word that it does not know.
    if (name === 'align' || name === 'vertical') Object.assign(cue, { [name]: value });
    else if ((name === 'position' || name === 'size') && isPercentage) cue[name] = number;
    else if (name === 'line' && isFinite(number)) Object.assign(cue, { snapToLines: !isPercentage, line: number });
  }
  return cue;
}
