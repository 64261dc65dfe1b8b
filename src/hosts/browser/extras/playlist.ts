// Downloads the directory's M3U playlist as a file that a media player can open.
import { create } from '../dom';

/**
 * The URLs in the server's playlist are relative. That suits a player that is given the playlist's URL, but not a saved
 * file, so they are made absolute here.
 */
export async function savePlaylist(href: string): Promise<void> {
  const reply = await fetch(href);
  if (!reply.ok) throw new Error(`autols: ${href} answered ${reply.status}`);
  const text = (await reply.text()).replace(/^[^#\n].*/gm, (line) => new URL(line, reply.url).href);
  const directory = /([^/]+)\/[^/]*$/.exec(location.pathname)?.[1] ?? 'playlist';
  // `URLSearchParams` decodes the name because, unlike `decodeURIComponent`, it does not throw on invalid bytes.
  // "&" and "+" mean something else in a query, so they are escaped first.
  const name = new URLSearchParams(`name=${directory.replace(/[&+]/g, encodeURIComponent)}`).get('name');
  // The URL is not revoked, because the browser may still be reading it after the click. It goes with the page.
  const url = URL.createObjectURL(new Blob([text], { type: 'audio/x-mpegurl' }));
  const link = document.body.appendChild(create('a', { href: url, download: `${name ?? ''}.m3u` }));
  link.click();
  link.remove();
}
