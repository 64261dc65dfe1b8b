// Colours a text a piece at a time. highlight.js cannot be interrupted, and some of its patterns take quadratic time
// or worse, so it never gets a long text at once. A piece ends at a line break outside any comment or string.
import { create } from '../../dom';
import { highlighter } from './languages';

const PIECE_LENGTH = 4096;
/** A piece grows up to this length to take in a long comment or string, but only while colouring it is quick. */
const MAX_PIECE_LENGTH = 65536;
const QUICK_MILLISECONDS = 40;
/** A longer line is minified code or data, and stays plain. */
const LONG_LINE = /^.{1000,}/m;

/** Returns nodes for some start of the text, which is never empty. */
export function colourStart(text: string, language: string): DocumentFragment {
  for (let length = PIECE_LENGTH; ; length *= 2) {
    const longLineAt = text.slice(0, length).search(LONG_LINE);
    if (longLineAt === 0) return plainFragment(/.*/.exec(text)?.[0] ?? text);
    const end = longLineAt > 0 ? longLineAt : length;
    const startedAt = performance.now();
    const { value } = highlighter.highlight(text.slice(0, end), { language, ignoreIllegals: true });
    // highlight.js has escaped the text, and adds nothing but <span> elements with a class.
    const { content } = create('template', { innerHTML: value });
    const canGrow = length < MAX_PIECE_LENGTH && performance.now() - startedAt < QUICK_MILLISECONDS;
    if (end >= text.length || longLineAt > 0 || cutAfterLastLine(content) || !canGrow) return content;
  }
}

function plainFragment(text: string): DocumentFragment {
  const fragment = document.createDocumentFragment();
  fragment.append(text);
  return fragment;
}

/** Removes all that follows the last line break outside a <span>. Returns false if there is no such line break. */
function cutAfterLastLine(content: DocumentFragment): boolean {
  const last = [...content.childNodes]
    .reverse()
    .find((node): node is Text => node instanceof Text && node.data.includes('\n'));
  if (!last) return false;
  last.data = last.data.slice(0, last.data.lastIndexOf('\n') + 1);
  while (last.nextSibling) last.nextSibling.remove();
  return true;
}
