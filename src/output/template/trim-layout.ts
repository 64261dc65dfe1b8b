// Implements `<!--[TrimLayout]-->`. A template file that starts with this tag can be indented and broken into lines for
// its readers, without that white space being sent. parse.ts passes each text of such a file through here.

/**
 * What comes before a text: `content` is a tag that prints a value, `structure` is a section tag or an include, and
 * `nothing` means that there is no tag.
 */
export type PrecedingTag = 'content' | 'structure' | 'nothing';

export const TRIM_LAYOUT = 'TrimLayout';

/**
 * Returns a function that must be called with each text of one file, in order. It removes indentation, the line break
 * after a line that holds only structure, and a backslash at the end of a line together with its line break.
 */
export function layoutTrimmer(): (preceding: PrecedingTag, text: string) => string {
  // A line can span several texts, so what the current line holds so far is kept between calls.
  let lineSoFar: PrecedingTag = 'nothing';
  return (preceding, text) => {
    if (lineSoFar !== 'content' && preceding !== 'nothing') lineSoFar = preceding;
    const lines = text.split('\n');
    const kept = lines.map((original, index) => {
      const line = lineSoFar === 'nothing' ? original.replace(/^[ \t]+/, '') : original;
      if (index === lines.length - 1) {
        if (line !== '' && (lineSoFar === 'nothing' || line.trim() !== '')) lineSoFar = 'content';
        return line;
      }
      const isOnlyStructure = lineSoFar === 'structure' && line.trim() === '';
      const backslash = line.search(/\\[ \t]*$/);
      lineSoFar = 'nothing';
      return isOnlyStructure ? '' : backslash >= 0 ? line.slice(0, backslash) : `${line}\n`;
    });
    return kept.join('');
  };
}
