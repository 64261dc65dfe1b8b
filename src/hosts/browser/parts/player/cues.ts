// Turns the text of a subtitle file (SRT, WebVTT, ASS or SSA) into cues. The browser's own reader of WebVTT is not
// used, because it accepts only UTF-8 and the Content-Security-Policy does not let us hand it a converted copy.
import { parse } from 'ass-compiler';

export interface Cue {
  /** The times are in seconds. */
  start: number;
  end: number;
  /** The text in WebVTT's markup, which cannot hold scripts or links. */
  text: string;
  /** The placement in WebVTT's notation, such as `line:0 align:left`. */
  settings: string;
}

const AT_TOP = 'line:0';
/** A longer line of an ASS file is a drawing or an animation rather than dialogue, and would be slow to parse. */
const MAX_DIALOGUE_LENGTH = 8192;

/** The text must have LF line ends. Its content decides the format, because files often have the wrong extension. */
export function parseCues(text: string): Cue[] {
  const cues = /^[ \t]*\[Events\]/im.test(text) ? parseAss(text) : parseSrtOrVtt(text);
  return cues.filter((cue) => cue.end > cue.start && cue.text !== '');
}

const TIME = String.raw`((?:\d{1,3}:)?\d\d?:\d\d?(?:[.,]\d+)?)`;
const TIMING_LINE = new RegExp(`^${TIME}\\s*--?>\\s*${TIME}(.*)`);

/**
 * A cue is recognised by its line of times alone. Real SRT files lack numbers or empty lines, and have spaces or
 * coordinates after the times.
 */
function parseSrtOrVtt(text: string): Cue[] {
  const isVtt = text.trimStart().startsWith('WEBVTT');
  const blocks: { timing: string[]; lines: string[] }[] = [];
  let lines: string[] = [];
  for (const line of text.split('\n')) {
    const timing = TIMING_LINE.exec(line.trim());
    if (timing) {
      // A number right before the times is that of the new cue.
      if (/^\d+$/.test(lines[lines.length - 1] ?? '')) lines.pop();
      lines = [];
      blocks.push({ timing, lines });
    } else if (isVtt && line.trim() === '' && (line === '' || lines.length > 0)) {
      // In WebVTT, what follows an empty line is a comment, a style or the name of the next cue. YouTube starts the
      // text of a cue with a line that holds one space, which therefore does not count as empty.
      lines = [];
    } else {
      lines.push(line.trim());
    }
  }
  return blocks.map(({ timing: [, start, end, settings], lines: textLines }) => {
    const body = textLines.filter((line) => line !== '').join('\n');
    return {
      start: secondsOf(start),
      end: secondsOf(end),
      text: isVtt ? body : convertSrtMarkup(body),
      settings: isVtt ? settings.trim() : /\{\\an[789]/.test(body) ? AT_TOP : '',
    };
  });
}

function secondsOf(time: string): number {
  return time.split(':').reduce((sum, field) => sum * 60 + Number(field.replace(',', '.')), 0);
}

/** Keeps italics, bold and underlining, drops fonts and override tags, and makes any other "<" plain text. */
function convertSrtMarkup(text: string): string {
  return text
    .replace(/<\/?font[^<>]*>|\{\\[^{}]*\}/gi, '')
    .replace(/<br ?\/?>/gi, '\n')
    .replace(/<(\/?[biu]>)?/gi, (match, tag?: string) => (tag ? match.toLowerCase() : '&lt;'))
    .trim();
}

function parseAss(text: string): Cue[] {
  // A file that was cut off can end in a line without all of its fields, which is left out too.
  const lines = text.split('\n').filter((line) => line.length <= MAX_DIALOGUE_LENGTH);
  const dialogue = parse(lines.join('\n')).events.dialogue.filter((event) => 'Text' in event);
  // Outlines and shadows are made by repeating a line on several layers, so equal cues are merged.
  const cues = new Map<string, Cue>();
  for (const { Start: start, End: end, Text: content } of dialogue) {
    let [isDrawing, words] = [false, ''];
    for (const fragment of content.parsed) {
      // The tag \p1 starts a drawing, which lasts until \p0, also across other tags.
      for (const { p: scale } of fragment.tags) if (scale !== undefined) isDrawing = scale > 0;
      if (!isDrawing) words += fragment.text;
    }
    const escaped = words.replace(/&/g, '&amp;').replace(/</g, '&lt;');
    const cueText = escaped
      .replace(/\\N/g, '\n')
      .replace(/\\[nh]/g, ' ')
      .trim();
    const settings = /\\an[789]/.test(content.raw) ? AT_TOP : '';
    cues.set(`${start} ${end} ${cueText}`, { start, end, text: cueText, settings });
  }
  return [...cues.values()];
}
