// Creates the elements with which the viewer shows a file. The file's content only ever becomes text, or the source of
// an image or a player, so nothing in it can run as part of the page.
import { create } from '../dom';
import { viewerKindOf } from '../viewer-kinds';
import type { Row } from '../rows';
import type { Table } from '../table';
import { readRange } from './ranges';
import { decodeTextFile } from './decode-text';

const MAX_TEXT_BYTES = 256 * 1024;

/** The file to show, and what is needed to show it. */
export interface ShowOptions {
  row: Row;
  table: Table;
  /** The encoding to assume for text that is not Unicode, from `$autols_encoding`. */
  encoding: string;
  /** The signal fires when the visitor moves to another file or closes the viewer. */
  signal: AbortSignal;
  /** This is called if only the start of a long text is shown. */
  onCut: () => void;
  onFailure: () => void;
}

/** Creates a large icon of the file's type, for audio and for a file that cannot be shown. */
export function createLargeIcon(row: Row): HTMLElement {
  return create('span', { className: `icon-file emblem ${row.link.classList[0]}` });
}

export function createContent(options: ShowOptions): HTMLElement[] {
  const { row, onFailure } = options;
  const kind = viewerKindOf(row) ?? 'text';
  const src = row.link.href;
  if (kind === 'text') return [createTextElement(options)];
  if (kind === 'image') {
    // An SVG often has neither a size nor a background, so the class `drawing` gives it both.
    return [
      create('img', { src, alt: row.name, onerror: onFailure, className: /\.svg$/i.test(row.name) ? 'drawing' : '' }),
    ];
  }
  const player = create(kind, { src, controls: true, autoplay: true, onerror: onFailure });
  options.signal.addEventListener('abort', () => {
    // A player that is only removed from the page would go on downloading.
    player.removeAttribute('src');
    player.load();
  });
  if (kind === 'audio') return [createLargeIcon(row), player];
  player.setAttribute('playsinline', '');
  player.append(...createSubtitleTracks(options));
  return [player];
}

/**
 * Creates a track for each subtitle file of a video. For `film.mp4`, those are `film.vtt`, `film.mp4.vtt` and names
 * with a language such as `film.de.vtt`. The track in the browser's language is the default.
 */
function createSubtitleTracks({ row, table }: ShowOptions): HTMLTrackElement[] {
  const stem = row.name.replace(/\w+$/, '');
  const tracks = table.rows.flatMap(({ name, link }) => {
    const found = name.startsWith(stem) ? /^(?:([\w-]+)\.)?vtt$/i.exec(name.slice(stem.length)) : null;
    if (!found || !link.href) return [];
    const language = name.slice(0, -'.vtt'.length) === row.name ? '' : found[1] || '';
    return [create('track', { src: link.href, srclang: language, label: language || name })];
  });
  // The subtitle file may be on another page or filtered out, so its most likely name is tried.
  if (tracks.length === 0 && (table.isPaged || location.search !== ''))
    tracks.push(create('track', { src: row.link.href.replace(/\w+$/, 'vtt') }));
  const browserLanguage = navigator.language.split('-')[0];
  const preferred =
    tracks.find(({ srclang }) => srclang.split('-')[0] === browserLanguage) ?? tracks.find(({ srclang }) => !srclang);
  if (tracks.length > 0) (preferred ?? tracks[0]).default = true;
  return tracks;
}

/** Returns an empty <pre> at once, and fills it when the start of the file has arrived. */
function createTextElement({ row, encoding, signal, onCut, onFailure }: ShowOptions): HTMLElement {
  const isDos = /\.nfo$/i.test(row.name);
  const pre = create('pre', { tabIndex: 0, dir: 'auto', className: isDos ? 'nfo' : '' });
  readRange(row.link.href, 0, MAX_TEXT_BYTES, signal).then(
    ({ bytes, total }) => {
      const text = decodeTextFile(bytes, encoding, isDos);
      pre.textContent = text ?? '';
      if (text === undefined) onFailure();
      else if (total > bytes.length) onCut();
    },
    (error: unknown) => {
      if (!signal.aborted) console.error(error);
      onFailure();
    },
  );
  return pre;
}
