import type { Document } from '../listing/model';
import { readable } from '../text/bytes';
import { encodePath, escapeHtml } from '../text/escape';
import { renderMarkdown } from './markdown.lazy';

/** A header, README or footer as markup. Only a file that the operator named is passed through as HTML. */
export function documentHtml(document: Document | undefined): string {
  if (!document) return '';
  const { name, format, text } = document;
  if (format === 'html') return bodyOf(text);
  if (format === 'link')
    return `<p><a href="${encodePath(name)}">${escapeHtml(readable(name))}</a> is too large to show here.</p>`;
  if (format === 'nfo') return `<pre class="nfo" tabindex="0">\n${escapeHtml(text)}</pre>`;
  return (format === 'markdown' ? renderMarkdown(text) : undefined) ?? `<pre class="plain">\n${escapeHtml(text)}</pre>`;
}

/** Headers written for other servers often bring a page head, and footers the end of the page. */
function bodyOf(html: string): string {
  const opening = /<body(?:\s[^>]*)?>/i.exec(html) ?? /<\/head\s*>/i.exec(html);
  const rest = opening ? html.slice(opening.index + opening[0].length) : html;
  const end = rest.search(/<\/(?:body|html)\s*>/i);
  return end < 0 ? rest : rest.slice(0, end);
}
