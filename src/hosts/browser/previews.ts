import { create } from './dom';
import type { Row } from './rows';

const MAX_PREVIEW_SIZE = 20e6;

export function addPreview(row: Row): void {
  if (
    row.hasPreview ||
    !row.link.href ||
    row.size > MAX_PREVIEW_SIZE ||
    !/\.(avif|bmp|gif|ico|jpe?g|png|svg|webp)$/i.test(row.name)
  )
    return;
  row.hasPreview = true;
  const image = create('img', {
    className: 'preview',
    loading: 'lazy',
    decoding: 'async',
    alt: '',
    src: row.link.href,
  });
  image.onload = () => row.link.classList.add('previewed');
  image.onerror = () => image.remove();
  row.link.append(image);
}
