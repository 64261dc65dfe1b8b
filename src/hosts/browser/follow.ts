// The feed and the playlist are buttons, which mirroring clients do not follow. For people, links are better.
import type { WithExtras } from './deferred';
import { all, create, get } from './dom';

/** Gives each link what the fields of its form say now. */
export function linkFormats(withExtras: WithExtras): void {
  for (const form of all('.follow form') as HTMLFormElement[]) {
    const button = get('button', form) as HTMLButtonElement;
    const { value, className, textContent } = button;
    const fields = new URLSearchParams([['format', value], ...(new FormData(form) as Iterable<string[]>)]);
    const href = form.action.split('?')[0] + (form.action.includes('?') ? `?${String(fields)}` : '');
    const link = create('a', { href, className, textContent });
    if (value === 'm3u') {
      link.onclick = (event) => {
        event.preventDefault();
        withExtras(
          (extras) => extras.savePlaylist(href),
          () => button.click(),
        );
      };
    }
    form.querySelector('a')?.remove();
    form.append(link);
    button.hidden = true;
  }
}
