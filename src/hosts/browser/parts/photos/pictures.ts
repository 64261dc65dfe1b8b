// Downloads pictures, holds the few that the viewer may need next, and cancels the downloads of all others.
import { create } from '../../dom';
import type { Row } from '../../rows';
import { viewerKindOf } from '../../viewer-kinds';

/** A larger file is only downloaded when the visitor asks for it. */
const MAX_BYTES_AHEAD = 32 * 1024 * 1024;

interface Picture {
  image: HTMLImageElement;
  /** Resolves to false if the picture cannot be shown. */
  loaded: Promise<boolean>;
  hasLoaded: boolean;
}

export interface PictureStore {
  /** Returns a picture, and starts its download unless the store has it. */
  load(row: Row): Picture;
  /** Prepares a picture that the visitor is likely to ask for, unless that would cost too much. */
  loadAhead(row: Row): void;
  hasLoaded(row: Row): boolean;
  /** Drops all other pictures, and cancels their downloads. */
  keepOnly(rows: Row[]): void;
}

export function isPicture(row: Row): boolean {
  return viewerKindOf(row) === 'image';
}

export function createPictureStore(): PictureStore {
  const pictures = new Map<Row, Picture>();

  function load(row: Row): Picture {
    const known = pictures.get(row);
    if (known) return known;
    // An SVG often has no size, so the class `drawing` gives it one. As an <img>, it cannot run script.
    const className = /\.svg$/i.test(row.name) ? 'drawing' : '';
    const image = create('img', { src: versionedUrl(row), alt: row.name, draggable: false, className });
    const loaded = new Promise<boolean>((resolve) => {
      image.onload = () => {
        picture.hasLoaded = true;
        resolve(true);
      };
      image.onerror = () => {
        // The fault may have been the network's, so the next visit tries again.
        if (pictures.get(row) === picture) pictures.delete(row);
        resolve(false);
      };
    });
    const picture: Picture = { image, loaded, hasLoaded: false };
    pictures.set(row, picture);
    return picture;
  }

  return {
    load,
    loadAhead(row) {
      const { connection } = navigator as { connection?: { saveData?: boolean } };
      if (connection?.saveData || row.size > MAX_BYTES_AHEAD) return;
      // Decoding a large photo takes long enough to be seen, so that is done ahead as well.
      load(row).image.decode().catch(console.debug);
    },
    hasLoaded: (row) => pictures.get(row)?.hasLoaded ?? false,
    keepOnly(rows) {
      for (const [row, { image }] of pictures) {
        if (rows.includes(row)) continue;
        image.src = '';
        pictures.delete(row);
      }
    },
  };
}

/**
 * Adds the file's time and size to its URL, as far as the listing gives them. Browsers reuse an old file for days
 * without asking the server, so a picture that has been replaced needs a new URL.
 */
function versionedUrl({ link, date, size }: Row): string {
  const version = [date, size].filter((number) => number >= 0).join('-');
  return version && !link.search ? `${link.href}?v=${version}` : link.href;
}
