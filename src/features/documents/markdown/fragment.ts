// Decodes the fragment of a URL. It is a file of its own because the viewer's copy of the renderer replaces it.
import { fromWindows1252, mapInvalidBytes } from '../../../platform/text/encoding/bytes';
import { percentDecode } from '../../../platform/text/http/urls';

/** This ignores `$autols_encoding`, because rendered Markdown is cached for all locations together. */
export function decodeFragment(fragment: string): string {
  return mapInvalidBytes(percentDecode(fragment), fromWindows1252, String);
}
