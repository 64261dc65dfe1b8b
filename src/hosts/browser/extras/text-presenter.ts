// Shows a text file in the viewer. Markdown is then formatted and source code coloured, each by a part of its own. If
// such a part cannot be loaded or gives up, the plain text stays.
import { create, findAll } from '../dom';
import type { CodeBlock } from '../parts/highlight/main';
import type { Row } from '../rows';
import { languageOf } from './code-languages';
import { decodeTextFile } from './decode-text';
import { loadPart } from './load-part';
import type { Presenter, Viewer } from './presenter';
import { readRange } from './ranges';

const MAX_TEXT_BYTES = 256 * 1024;
/** The source of Markdown appears only if formatting takes longer than this, so that it does not flash up first. */
const SOURCE_DELAY_MILLISECONDS = 400;

export function createTextPresenter(viewer: Viewer): Presenter {
  const { encoding = '', firstPart = '', notFormatted = '' } = viewer.dialog.dataset;

  async function showMarkdown(text: string, row: Row, pre: HTMLElement, signal: AbortSignal): Promise<void> {
    const showSource = (): void => void (pre.textContent = text);
    const timer = setTimeout(showSource, SOURCE_DELAY_MILLISECONDS);
    try {
      const markdown = await loadPart('markdown');
      const article = await markdown.render(text, row, viewer, signal);
      if (signal.aborted) return;
      markdown.display(article, pre, viewer, () => colour([{ element: pre, language: 'markdown' }], signal));
      const blocks = findAll('pre > code[class^="language-"]', article)
        // Raw HTML may have put hyperlinks into a block, which colouring would remove.
        .filter((element) => element.childElementCount === 0)
        .map((element) => ({ element, language: element.className.slice('language-'.length) }));
      colour(blocks, signal);
    } catch (error) {
      if (signal.aborted) return;
      console.error(error);
      viewer.remark(notFormatted);
    } finally {
      clearTimeout(timer);
      showSource();
    }
  }

  return {
    async show(row, signal) {
      const isDos = /\.nfo$/i.test(row.name);
      const isMarkdown = /\.(md|markdown)$/i.test(row.name);
      const language = languageOf(row.name);
      // Code runs from left to right even if its first word is in a comment in Arabic.
      const dir = language && !isMarkdown ? 'ltr' : 'auto';
      const pre = create('pre', { tabIndex: 0, dir, className: isDos ? 'nfo' : '' });
      pre.toggleAttribute('data-no-swipe', isDos);
      viewer.display([pre]);
      const { bytes, total } = await readRange(row.link.href, 0, MAX_TEXT_BYTES, signal);
      if (signal.aborted) return;
      const isCut = total > bytes.length;
      const text = decodeTextFile(bytes, encoding, isDos, isCut);
      if (text === undefined) {
        viewer.fail();
        return;
      }
      if (isCut) viewer.remark(firstPart);
      if (isMarkdown && !isCut) return showMarkdown(text, row, pre, signal);
      pre.textContent = text;
      if (language) colour([{ element: pre, language }], signal);
    },
  };
}

function colour(blocks: CodeBlock[], signal: AbortSignal): void {
  if (blocks.length === 0) return;
  loadPart('highlight')
    .then((highlight) => highlight.colour(blocks, signal))
    .catch((error: unknown) => signal.aborted || console.error(error));
}
