// The optional files at the top of a static site: sitemap.xml and robots.txt.
import { appError } from '../../../platform/errors';
import { encodePath, escapeXml } from '../../../platform/text/escaping/escape';

/** The most that the sitemap protocol allows in one file. */
const MAX_SITEMAP_PAGES = 50000;

export interface BuiltPage {
  /** The page's path from the top of the site, not yet percent-encoded. */
  link: string;
  /** The time of the newest file in or below the directory, or NaN if there is none. */
  mtime: number;
}

/** Parses `--base-url`. The result ends in a slash, and has no query or fragment. */
export function parseBaseUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol))
    throw appError(`--base-url ${text}: expected a URL such as https://example.org/files/`);
  return new URL(url.pathname.replace(/\/*$/, '/'), url.origin);
}

export function sitemap(base: URL, pages: BuiltPage[]): string {
  if (pages.length > MAX_SITEMAP_PAGES)
    throw appError(`a sitemap holds at most ${MAX_SITEMAP_PAGES} pages, and there are ${pages.length}`);
  const entries = pages.map(({ link, mtime }) => {
    const day =
      mtime > 0 && mtime < Date.UTC(10000, 0) ? `<lastmod>${new Date(mtime).toISOString().slice(0, 10)}</lastmod>` : '';
    return `<url><loc>${escapeXml(base.href + encodePath(link))}</loc>${day}</url>\n`;
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n${entries.sort().join('')}</urlset>`;
}

export function robots(policy: 'allow' | 'deny', sitemapUrl: string | undefined): string {
  return `User-agent: *\n${policy === 'allow' ? 'Allow' : 'Disallow'}: /\n${sitemapUrl ? `Sitemap: ${sitemapUrl}\n` : ''}`;
}
