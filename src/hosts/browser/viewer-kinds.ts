// Decides which files the viewer can show, and how. The page's script needs this before the viewer has loaded, to know
// which clicks to intercept.
import type { Row } from './rows';

export type ViewerKind = 'image' | 'video' | 'audio' | 'text';

/**
 * Returns how the viewer would show an entry, or undefined if it cannot. SVG is shown as an image and HTML as text, so
 * that scripts in them cannot run.
 */
export function viewerKindOf({ name, link, isDirectory }: Row): ViewerKind | undefined {
  if (isDirectory || !link.href) return undefined;
  if (/\.(a?png|avif|bmp|gif|ico|jpe?g|svg|webp)$/i.test(name)) return 'image';
  if (/\.(m4v|mkv|mov|mp4|ogv|webm)$/i.test(name)) return 'video';
  if (/\.(aac|flac|m4[ab]|mp3|og[ag]|opus|wav)$/i.test(name)) return 'audio';
  // The class of the link is the icon that the server chose for the file's type.
  const isText = link.matches('.text, .code, .data') && !/\.torrent$/i.test(name);
  return isText || /\.[ct]sv$|(^|\/)(readme|licen[cs]e|copying|changelog|\w+sums|(make|docker)file)$/i.test(name)
    ? 'text'
    : undefined;
}
