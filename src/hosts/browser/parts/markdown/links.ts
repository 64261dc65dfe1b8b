// Makes the hyperlinks, images and anchors of a rendered Markdown file work inside the viewer. The renderer writes them
// for a README, which is in the page's own directory and may use the fragment of the page's URL.
import { idOfAnchor } from '../../../../features/documents/markdown/ids';
import { create, findAll } from '../../dom';
import type { Viewer } from '../../extras/presenter';
import { hrefOf, type Row } from '../../rows';
import { viewerKindOf } from '../../viewer-kinds';
import { VIEW_PREFIX } from '../../viewer-links';
import { decodeFragment } from './stand-ins/fragment';

/** Goes before each id, because a README on the page behind the viewer may have the same ones. */
const ID_PREFIX = 'viewed-';

/** The section that a hyperlink to another file has named, until that file is shown. */
let linkedSection: { row: Row; id: string } | undefined;
const rowsByArticle = new WeakMap<HTMLElement, Row>();

/** `content` is the rendered text of the file in `row`, which is about to be put into `article`. */
export function adaptLinks(content: DocumentFragment, article: HTMLElement, row: Row, viewer: Viewer): void {
  rowsByArticle.set(article, row);
  const directory = new URL('.', row.link.href);
  for (const element of findAll('[id]', content)) element.id = ID_PREFIX + element.id;
  for (const image of content.querySelectorAll('img')) {
    image.src = resolveUrl(image.getAttribute('src') ?? '', directory);
    const textContent = image.alt.trim() || image.title || 'image';
    image.onerror = () => image.replaceWith(create('span', { className: 'picture', textContent }));
  }
  for (const link of content.querySelectorAll<HTMLAnchorElement>('a[href]')) {
    const href = link.getAttribute('href') ?? '';
    const isSection = href.startsWith('#');
    // In a new tab, a hyperlink to a section opens this file.
    link.href = isSection ? VIEW_PREFIX + hrefOf(row) : resolveUrl(href, directory);
    link.onclick = (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
      if (isSection) scrollToSection(article, href.slice(1));
      if (isSection || viewLinkedFile(link, viewer)) event.preventDefault();
    };
  }
}

/** A URL that cannot be parsed stays as it is, and then leads nowhere. */
function resolveUrl(url: string, directory: URL): string {
  try {
    return new URL(url, directory).href;
  } catch (error) {
    console.info(url, error);
    return url;
  }
}

/** Opens the target of a hyperlink in the viewer, if a click on its row would. Returns whether it has done so. */
function viewLinkedFile(link: HTMLAnchorElement, viewer: Viewer): boolean {
  const fileOf = ({ origin, pathname, search }: HTMLAnchorElement): string =>
    origin + decodeFragment(pathname) + search;
  const wanted = fileOf(link);
  const row = viewer.page.table().rows.find((candidate) => fileOf(candidate.link) === wanted);
  if (!row || !viewerKindOf(row) || /\.[sx]?html?$/i.test(row.name)) return false;
  linkedSection = link.hash === '' ? undefined : { row, id: idOfAnchor(decodeFragment(link.hash.slice(1))) };
  viewer.view(row);
  return true;
}

/** Call this once an article is shown, in case the visitor has come by a hyperlink to one of its sections. */
export function scrollToLinkedSection(article: HTMLElement): void {
  if (linkedSection && linkedSection.row === rowsByArticle.get(article)) scrollToSection(article, linkedSection.id);
  linkedSection = undefined;
}

/** Does what a browser does for a fragment, but leaves the URL alone, because that names the file being viewed. */
function scrollToSection(article: HTMLElement, id: string): void {
  if (id === '') article.scrollTo(0, 0);
  const target = findAll('[id]', article).find((element) => element.id === ID_PREFIX + id);
  if (!target) return;
  for (const details of article.querySelectorAll('details')) details.open ||= details.contains(target);
  if (!target.matches('a[href]')) target.tabIndex = -1;
  target.focus({ preventScroll: true });
  target.scrollIntoView();
}
