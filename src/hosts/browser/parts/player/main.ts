// The entry point of the part that plays films and music in the viewer.
import { create } from '../../dom';
import { createLargeIcon, presenterPart } from '../../extras/presenter';
import type { Row } from '../../rows';
import type { Table } from '../../table';
import { viewerKindOf } from '../../viewer-kinds';
import { offerPart } from '../offer';

offerPart(
  'player',
  presenterPart((viewer) => ({
    show(row, signal) {
      const kind = viewerKindOf(row) === 'audio' ? 'audio' : 'video';
      const onerror = (): void => {
        if (!signal.aborted) viewer.fail();
      };
      const player = create(kind, { src: row.link.href, controls: true, autoplay: true, onerror });
      signal.addEventListener('abort', () => {
        // A player that is only removed from the page would go on downloading.
        player.removeAttribute('src');
        player.load();
      });
      if (kind === 'audio') {
        player.toggleAttribute('data-no-swipe', true);
        player.onended = () => viewer.step(1, (other) => viewerKindOf(other) === 'audio');
        viewer.display([createLargeIcon(row), player]);
      } else {
        player.setAttribute('playsinline', '');
        player.append(...createSubtitleTracks(row, viewer.page.table()));
        viewer.display([player]);
      }
    },
    onKey({ key, target }) {
      const player = viewer.stage.querySelector<HTMLMediaElement>('audio, video');
      if (key !== ' ' || target !== viewer.stage) return false;
      if (player?.paused) player.play().catch(console.info);
      else player?.pause();
      return true;
    },
  })),
);

/**
 * Creates a track for each subtitle file of a video. For `film.mp4`, those are `film.vtt`, `film.mp4.vtt` and names
 * with a language such as `film.de.vtt`. The track in the browser's language is the default.
 */
function createSubtitleTracks(row: Row, table: Table): HTMLTrackElement[] {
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
