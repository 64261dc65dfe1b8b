// Writes the Content-Disposition header of a download.
import { encodeComponent, oneLine } from '../escaping/escape';

/**
 * Returns the value that makes a browser save a reply under this name. `filename` is an ASCII fallback for clients that
 * do not read `filename*`.
 */
export function attachmentDisposition(name: string): string {
  const shown = oneLine(name);
  return `attachment; filename="${shown.replace(/[^\w .-]/g, '_')}"; filename*=UTF-8''${encodeComponent(shown)}`;
}
