// Turns the feed and playlist buttons into links. The server sends them as forms, so that mirroring clients such as
// wget do not follow them. For people links are better, because they can be copied into a feed reader or a player.
import type { WithExtras } from './deferred';
import { findAll, create, get } from './dom';

/** Creates each link from the current fields of its form. Call it again whenever those fields change. */
export function updateFormatLinks(withExtras: WithExtras): void {
  for (const form of findAll('.follow form') as HTMLFormElement[]) {
    const button = get('button', form) as HTMLButtonElement;
    const { value, className, textContent } = button;
    const fields = new URLSearchParams([['format', value], ...(new FormData(form) as Iterable<string[]>)]);
    const href = form.action.split('?')[0] + (form.action.includes('?') ? `?${String(fields)}` : '');
    const link = create('a', { href, className, textContent });
    if (value === 'm3u') {
      // A saved playlist needs absolute URLs, which the extras add. If that fails, the form gets the server's version.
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
