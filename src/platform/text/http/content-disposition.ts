import { encodeComponent, oneLine } from '../escaping/escape';

/** The Content-Disposition that has a reply saved under this name. */
export function attachment(name: string): string {
  const shown = oneLine(name);
  return `attachment; filename="${shown.replace(/[^\w .-]/g, '_')}"; filename*=UTF-8''${encodeComponent(shown)}`;
}
