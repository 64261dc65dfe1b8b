// Lists the tracks that play one after another. The list is made when the visitor starts a track, so that a later
// filter or a new table does not change it.
import type { Viewer } from '../../extras/presenter';
import type { Row } from '../../rows';
import { viewerKindOf } from '../../viewer-kinds';

export interface Track {
  row: Row;
  /** The URL of the album art, if there is any. */
  artwork?: string;
}

const COVER = /(^|\/)(cover|folder|front|album)\.(jpe?g|png|webp)$/i;

/** In the results of a search, a name is a path, and the rows come from several directories. */
const directoryOf = ({ name }: Row): string => name.slice(0, name.lastIndexOf('/') + 1);

/** Returns the audio files in the order shown. `chosen` is among them even if the filter hides it. */
export function listTracks(viewer: Viewer, chosen: Row): Track[] {
  const { rows } = viewer.page.table();
  const covers = new Map(rows.filter(({ name }) => COVER.test(name)).map((row) => [directoryOf(row), row.link]));
  const audioRows = viewer.rows().filter((row) => viewerKindOf(row) === 'audio');
  return (audioRows.includes(chosen) ? audioRows : [chosen]).map((row) => {
    const cover = covers.get(directoryOf(row));
    return { row, artwork: row.link.dataset.thumbnail ?? cover?.dataset.thumbnail ?? cover?.href };
  });
}

/** Returns the name of the directory that holds a track, which is usually that of the album. */
export function albumOf(row: Row): string {
  const breadcrumb = document.querySelector('h1 [aria-current]')?.textContent ?? '';
  return /([^/]+)\/$/.exec(directoryOf(row))?.[1] ?? breadcrumb;
}
