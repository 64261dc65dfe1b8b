// What the viewer shows for each kind of file. Content only ever becomes text or the source of a media element.
import { create } from '../dom';
import { kindOf } from '../kinds';
import type { Row } from '../rows';
import type { Table } from '../table';
import { readPiece } from './ranges';
import { decode } from './text';

const MAX_TEXT_BYTES = 256 * 1024;

export interface Showing {
  row: Row;
  table: Table;
  encoding: string;
  /** Fires when the visitor has moved on. */
  signal: AbortSignal;
  onCut: () => void;
  onFailure: () => void;
}

export function emblemOf(row: Row): HTMLElement {
  return create('span', { className: `icon-file emblem ${row.link.classList[0]}` });
}

export function elementsFor(showing: Showing): HTMLElement[] {
  const { row, onFailure } = showing;
  const kind = kindOf(row) ?? 'text';
  const src = row.link.href;
  if (kind === 'text') return [textOf(showing)];
  if (kind === 'image') {
    // Drawings often have neither a size nor a background.
    return [
      create('img', { src, alt: row.name, onerror: onFailure, className: /\.svg$/i.test(row.name) ? 'drawing' : '' }),
    ];
  }
  const player = create(kind, { src, controls: true, autoplay: true, onerror: onFailure });
  showing.signal.addEventListener('abort', () => {
    // Or the download would go on.
    player.removeAttribute('src');
    player.load();
  });
  if (kind === 'audio') return [emblemOf(row), player];
  player.setAttribute('playsinline', '');
  player.append(...subtitlesOf(showing));
  return [player];
}

/** For `film.mp4`: `film.vtt`, `film.mp4.vtt` and `film.de.vtt`. */
function subtitlesOf({ row, table }: Showing): HTMLTrackElement[] {
  const stem = row.name.replace(/\w+$/, '');
  const tracks = table.rows.flatMap(({ name, link }) => {
    const found = name.startsWith(stem) ? /^(?:([\w-]+)\.)?vtt$/i.exec(name.slice(stem.length)) : null;
    if (!found || !link.href) return [];
    const language = name.slice(0, -'.vtt'.length) === row.name ? '' : found[1] || '';
    return [create('track', { src: link.href, srclang: language, label: language || name })];
  });
  // Its row may be on another page, or filtered out.
  if (tracks.length === 0 && (table.isPaged || location.search !== ''))
    tracks.push(create('track', { src: row.link.href.replace(/\w+$/, 'vtt') }));
  const wanted = navigator.language.split('-')[0];
  const first =
    tracks.find(({ srclang }) => srclang.split('-')[0] === wanted) ?? tracks.find(({ srclang }) => !srclang);
  if (tracks.length > 0) (first ?? tracks[0]).default = true;
  return tracks;
}

function textOf({ row, encoding, signal, onCut, onFailure }: Showing): HTMLElement {
  const isDos = /\.nfo$/i.test(row.name);
  const box = create('pre', { tabIndex: 0, dir: 'auto', className: isDos ? 'nfo' : '' });
  readPiece(row.link.href, 0, MAX_TEXT_BYTES, signal).then(
    ({ bytes, total }) => {
      const text = decode(bytes, encoding, isDos);
      box.textContent = text ?? '';
      if (text === undefined) onFailure();
      else if (total > bytes.length) onCut();
    },
    (error: unknown) => {
      if (!signal.aborted) console.error(error);
      onFailure();
    },
  );
  return box;
}
