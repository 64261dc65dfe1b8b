// A file that starts with <!--[TrimLayout]--> can be laid out for its readers without changing what is sent.

/** What stands before a piece of text: something that is sent, or a tag that only arranges. */
export type Lead = 'content' | 'structure' | 'nothing';

export const TRIM_LAYOUT = 'TrimLayout';

/**
 * Returns a function for each text of a file in turn. It drops indentation, the end of a line that holds only
 * structure, and the end of a line after a backslash.
 */
export function layoutTrimmer(): (lead: Lead, text: string) => string {
  let line: Lead = 'nothing';
  return (lead, text) => {
    if (line !== 'content' && lead !== 'nothing') line = lead;
    const parts = text.split('\n');
    const kept = parts.map((written, index) => {
      const part = line === 'nothing' ? written.replace(/^[ \t]+/, '') : written;
      if (index === parts.length - 1) {
        if (part !== '' && (line === 'nothing' || part.trim() !== '')) line = 'content';
        return part;
      }
      const isBare = line === 'structure' && part.trim() === '';
      const backslash = part.search(/\\[ \t]*$/);
      line = 'nothing';
      return isBare ? '' : backslash >= 0 ? part.slice(0, backslash) : `${part}\n`;
    });
    return kept.join('');
  };
}
