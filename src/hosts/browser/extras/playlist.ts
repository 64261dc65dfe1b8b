import { create } from '../dom';

/** The server's links are relative, which suits a player that is given its address, but not a file that is saved. */
export async function savePlaylist(href: string): Promise<void> {
  const reply = await fetch(href);
  if (!reply.ok) throw new Error(`autols: ${href} answered ${reply.status}`);
  const text = (await reply.text()).replace(/^[^#\n].*/gm, (line) => new URL(line, reply.url).href);
  const directory = /([^/]+)\/[^/]*$/.exec(location.pathname)?.[1] ?? 'playlist';
  const name = new URLSearchParams(`name=${directory.replace(/[&+]/g, encodeURIComponent)}`).get('name');
  const url = URL.createObjectURL(new Blob([text], { type: 'audio/x-mpegurl' }));
  const link = document.body.appendChild(create('a', { href: url, download: `${name ?? ''}.m3u` }));
  link.click();
  link.remove();
}
