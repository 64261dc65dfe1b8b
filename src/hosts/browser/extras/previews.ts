// Loads preview images for the tiles of the grid view, as the tiles come near the viewport.
import type { Extras } from '../deferred';
import { create } from '../dom';
import { viewerKindOf } from '../viewer-kinds';
import type { Row } from '../rows';
import { exifPreview } from './exif';
import { createRangeReader } from './ranges';

/** An image up to this size may serve as its own preview. A larger one without any other preview keeps its icon. */
const MAX_WHOLE_IMAGE_SIZE = 512 * 1024;
/** A JPEG up to this size is hardly larger than an EXIF preview, and is sharper, so it is loaded whole. */
const SMALL_JPEG_SIZE = 24 * 1024;

export function setUpPreviews(): Pick<Extras, 'preview'> {
  const observedRows = new WeakMap<Element, Row>();
  const observer = new IntersectionObserver(
    (changes) => {
      for (const { target } of changes.filter((change) => change.isIntersecting)) {
        observer.unobserve(target);
        const row = observedRows.get(target);
        if (row) addPreview(row).catch(console.info);
      }
    },
    { rootMargin: '400px' },
  );
  return {
    preview(rows) {
      for (const row of rows) {
        if (observedRows.has(row.element) || !(row.link.dataset.thumbnail ?? viewerKindOf(row) === 'image')) continue;
        observedRows.set(row.element, row);
        observer.observe(row.element);
      }
    },
  };
}

/** Shows the first of these that works: a thumbnail from the server, the EXIF preview, or the image itself. */
async function addPreview(row: Row): Promise<void> {
  const { href, dataset } = row.link;
  if (row.isDirectory && (await wouldAskForLogin(dataset.thumbnail ?? ''))) return;
  if ((await showImage(row, dataset.thumbnail)) || viewerKindOf(row) !== 'image') return;
  const file = createRangeReader(href);
  if (/\.jpe?g$/i.test(row.name) && (row.size < 0 || row.size > SMALL_JPEG_SIZE)) {
    const preview = await exifPreview(file.read).catch((error: unknown) => console.info(row.name, error));
    if (preview && (await showImage(row, dataUrl(preview)))) return;
  }
  const size = row.size < 0 ? await file.size() : row.size;
  if (size <= MAX_WHOLE_IMAGE_SIZE) await showImage(row, href);
}

let pageNeedsLogin: Promise<boolean> | undefined;

/**
 * Whether loading a folder's cover would make the browser ask for a password, as it would for a protected folder on a
 * public page. On a page that needs a login itself, the visitor has given one already.
 */
async function wouldAskForLogin(cover: string): Promise<boolean> {
  // A browser never asks for a password for a request that omits credentials.
  const needsLogin = async (url: string): Promise<boolean> =>
    (await fetch(url, { method: 'HEAD', credentials: 'omit' })).status === 401;
  // The page is asked first, so that a share behind a login logs one 401 and not one for each folder.
  return !(await (pageNeedsLogin ??= needsLogin(location.pathname))) && needsLogin(cover);
}

function dataUrl(jpeg: Uint8Array): string {
  return `data:image/jpeg;base64,${btoa(Array.from(jpeg, (byte) => String.fromCharCode(byte)).join(''))}`;
}

/** Adds an image to a tile once it has loaded. Resolves to whether it could be shown. */
function showImage({ link }: Row, src: string | undefined): Promise<boolean> {
  return new Promise((resolve) => {
    if (src === undefined) {
      resolve(false);
      return;
    }
    const image = create('img', { className: 'preview', decoding: 'async', alt: '', src });
    image.onerror = () => resolve(false);
    image.onload = () => {
      link.classList.add('previewed');
      link.append(image);
      // The icon stays on a small badge where the picture alone would pass for a photo.
      if (!link.matches('.image, .custom')) link.append(create('span', { className: 'preview-badge' }));
      resolve(true);
    };
  });
}
