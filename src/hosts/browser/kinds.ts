import type { Row } from './rows';

export type Kind = 'image' | 'video' | 'audio' | 'text';

/** How the viewer would show an entry. SVG is an image there and HTML is text, so neither can run. */
export function kindOf({ name, link, isDirectory }: Row): Kind | undefined {
  if (isDirectory || !link.href) return undefined;
  if (/\.(a?png|avif|bmp|gif|ico|jpe?g|svg|webp)$/i.test(name)) return 'image';
  if (/\.(m4v|mkv|mov|mp4|ogv|webm)$/i.test(name)) return 'video';
  if (/\.(aac|flac|m4[ab]|mp3|og[ag]|opus|wav)$/i.test(name)) return 'audio';
  const isText = link.matches('.text, .code, .data') && !/\.torrent$/i.test(name);
  return isText || /\.[ct]sv$|(^|\/)(readme|licen[cs]e|copying|changelog|\w+sums|makefile)$/i.test(name)
    ? 'text'
    : undefined;
}
