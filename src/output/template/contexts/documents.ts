import type { Escaping } from '../escaping';
import type { DocumentType } from '../tree';
import { htmlTracker } from './html';
import { scriptTracker } from './script';
import type { Tracker } from './tracker';

export function trackerFor(type: DocumentType): Tracker {
  if (type === 'html') return htmlTracker();
  if (type === 'json') return scriptTracker();
  if (type === 'xml') return simpleTracker('xml', nextInXml);
  if (type === 'csv') return simpleTracker('csvField', nextInCsv);
  return type === 'm3u' ? playlistTracker() : simpleTracker('line', () => 'line');
}

function simpleTracker(first: Escaping, next: (current: Escaping, text: string) => Escaping): Tracker {
  let current = first;
  return {
    feed(text) {
      current = next(current, text);
    },
    place: () => [current],
    describe: () => (current === first ? 'text' : current === 'comment' ? 'a comment' : 'quoted text'),
  };
}

function nextInXml(current: Escaping, text: string): Escaping {
  let state = current;
  for (const mark of text.match(/<!\[CDATA\[|\]\]>|<!--|-->/g) ?? []) {
    if (state === 'xml') state = mark === '<![CDATA[' ? 'cdata' : mark === '<!--' ? 'comment' : state;
    else if (mark === (state === 'cdata' ? ']]>' : '-->')) state = 'xml';
  }
  return state;
}

function nextInCsv(current: Escaping, text: string): Escaping {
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
    place: () => [line.startsWith('#') ? 'line' : 'path'],
    describe: () => 'text',
  };
}
