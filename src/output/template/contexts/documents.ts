// Chooses the tracker (see tracker.ts) for each type of document, and holds the simple ones: XML, CSV, plain text and
// M3U playlists.
import type { Escaping } from '../escaping';
import type { DocumentType } from '../tree';
import { htmlTracker } from './html';
import { scriptTracker } from './script';
import type { Tracker } from './tracker';

export function trackerFor(type: DocumentType): Tracker {
  if (type === 'html') return htmlTracker();
  if (type === 'json') return scriptTracker();
  if (type === 'xml') return simpleTracker('xml', nextXmlState);
  if (type === 'csv') return simpleTracker('csvField', nextCsvState);
  return type === 'm3u' ? playlistTracker() : simpleTracker('line', () => 'line');
}

/** Makes a tracker whose whole state is the one escaping that applies. `next` returns the state after some text. */
function simpleTracker(initial: Escaping, next: (current: Escaping, text: string) => Escaping): Tracker {
  let current = initial;
  return {
    feed(text) {
      current = next(current, text);
    },
    feedVariable: () => [current],
    describe: () => (current === initial ? 'text' : current === 'comment' ? 'a comment' : 'quoted text'),
  };
}

/** XML has three states here: ordinary markup, a CDATA section, and a comment. */
function nextXmlState(current: Escaping, text: string): Escaping {
  let state = current;
  for (const delimiter of text.match(/<!\[CDATA\[|\]\]>|<!--|-->/g) ?? []) {
    if (state === 'xml') state = delimiter === '<![CDATA[' ? 'cdata' : delimiter === '<!--' ? 'comment' : state;
    else if (delimiter === (state === 'cdata' ? ']]>' : '-->')) state = 'xml';
  }
  return state;
}

/** An odd number of quotes in the text enters or leaves a quoted field. */
function nextCsvState(current: Escaping, text: string): Escaping {
  const togglesQuotes = text.split('"').length % 2 === 0;
  return togglesQuotes === (current === 'csvField') ? 'csvQuoted' : 'csvField';
}

/** In a playlist, a line is a URL unless it starts with "#". */
function playlistTracker(): Tracker {
  let line = '';
  return {
    feed(text) {
      line = text.includes('\n') ? text.slice(text.lastIndexOf('\n') + 1) : line + text;
    },
    feedVariable: () => [line.startsWith('#') ? 'line' : 'path'],
    describe: () => 'text',
  };
}
