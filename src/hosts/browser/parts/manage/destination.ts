// Lets the visitor choose where to move entries, by browsing the directories. It reads their ordinary pages, because a
// location need not allow any other format.
import { create, find, findAll } from '../../dom';
import type { Dialog } from './dialog';
import { isSameHref, splitPath } from './names';
import { describe, phrase } from './phrases';
import { fetchPage, serverPath } from './server';

const parentOf = (href: string): string => (/^(?:\.\.\/)*$/.test(href) ? `${href}../` : splitPath(href)[0]);

/** Whether the directory's page is one on which the visitor may move entries. Above the location, it is not. */
async function isWritable(href: string): Promise<boolean> {
  const fetched = await fetchPage(`./${href}?limit=1`);
  return !('reason' in fetched) && find('#manage[data-actions~=rename]', fetched) !== null;
}

/** Returns the href of the chosen directory, or undefined if the visitor cancels. `moved` are the entries' hrefs. */
export async function chooseDestination(dialog: Dialog, moved: string[]): Promise<string | undefined> {
  const { place, list, error, submit } = dialog;
  const movedPaths = new Set(moved.map(serverPath));
  const origins = [...new Set(moved.map((href) => splitPath(href)[0]))];
  let chosen = '';
  let latestRequest = 0;

  function addChoice(text: string, className: string, onclick: () => void): HTMLElement {
    const button = create('button', { type: 'button', className, onclick });
    button.append(create('bdi', { textContent: text }));
    list.appendChild(create('li', {})).append(button);
    return button;
  }

  /** `pageQuery` asks for a further page of the directory that is shown. */
  async function browse(href: string, pageQuery = ''): Promise<void> {
    const request = ++latestRequest;
    submit.disabled = true;
    const mayHaveParent = pageQuery === '' && serverPath(href) !== '/';
    const isBelowPage = parentOf(href) !== `${href}../`;
    const [fetched, hasParent] = await Promise.all([
      fetchPage(`./${href}${pageQuery}`),
      mayHaveParent && (isBelowPage || isWritable(parentOf(href))),
    ]);
    if (request !== latestRequest || !dialog.isOpen()) return;
    error.textContent = 'reason' in fetched ? describe(fetched) : '';
    if (!('reason' in fetched)) show(href, fetched, hasParent, pageQuery !== '');
    submit.disabled = origins.every((origin) => isSameHref(serverPath(origin), serverPath(chosen)));
  }

  /** A directory with a release page or a welcome file can be chosen, but shows no subdirectories. */
  function show(href: string, fetched: Document, hasParent: boolean, isFurtherPage: boolean): void {
    chosen = href;
    if (isFurtherPage) list.lastElementChild?.remove();
    else list.replaceChildren();
    const firstNew = list.children.length;
    const names = findAll('h1 :is(a, [aria-current])', fetched).map(({ textContent }) => textContent);
    place.textContent = find('#manage', fetched) ? names.join(' / ') : serverPath(href);
    if (hasParent) addChoice(phrase('parent'), 'icon-corner-left-up', () => void browse(parentOf(href)));
    for (const link of findAll('#listing .rows .name a[href$="/"]', fetched)) {
      const child = href + (link.getAttribute('href') ?? '');
      if (!movedPaths.has(serverPath(child)))
        addChoice(link.textContent.slice(0, -1), 'icon-folder', () => void browse(child));
    }
    const next = find('.pages [rel=next]', fetched)?.getAttribute('href');
    if (next) addChoice(phrase('more'), 'icon-ellipsis', () => void browse(href, next.replace(/^[^?]*/, '')));
    (findAll('button', list)[firstNew] ?? list).focus();
  }

  place.hidden = list.hidden = false;
  void browse('');
  return (await dialog.confirmed()) ? chosen : undefined;
}
