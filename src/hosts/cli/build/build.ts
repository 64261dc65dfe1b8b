// The command `autols build`, which writes a listing for each directory of a tree as static files, for any web server.
// pages.ts walks the tree and renders the pages; site.ts writes them and removes those that are out of date.
import { mkdirSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Format } from '../../../config/settings/choices';
import { activateSettings, type Variables } from '../../../config/settings/read';
import type { SettingName, Settings } from '../../../config/settings/table';
import { realDirectory } from '../../../config/nginx/served';
import { parseQuery } from '../../../listing/model/query';
import { formatFile, partFile } from '../../../listing/navigation';
import { NO_STORE } from '../../../listing/create-job';
import { renderErrorPage } from '../../../output/error-page';
import { partPaths, renderPart } from '../../../output/part';
import { sectionMistakes } from '../../../output/section-mistakes';
import { resolveBranding } from '../../../output/template/branding';
import { chooseView, type View } from '../../../output/view';
import { appError } from '../../../platform/errors';
import { oneLine } from '../../../platform/text/escaping/escape';
import { baseName, withSlash } from '../../../platform/text/parsing/paths';
import { jobIn } from '../job';
import { TEMPORARY_NAME } from '../output';
import { existingDirectory } from '../paths';
import { progressLine } from '../progress';
import { parseBaseUrl, robots, sitemap, type BuiltPage } from './extras';
import { mdxFeature } from './mdx';
import { INDEX_PAGE, writePages } from './pages';
import { Site } from './site';
import { mayBeBuiltName } from './stamp';

/** The settings that need a server, which `autols build` therefore does not offer as flags. */
// prettier-ignore
export const NOT_FOR_STATIC_SITES: SettingName[] = [
  'enabled', 'hiddenDirectories', 'root', 'pageSize', 'format', 'archive', 'archiveMaxSize', 'archiveMaxEntries', 'search',
  'directorySizes', 'cache', 'cacheTtl', 'cacheMaxSize', 'cacheControl', 'maxMemory', 'edit', 'manage',
  'printDebug',
];

/** The command's own flags; docs/cli.md describes them. */
export interface BuildOptions {
  /** Where the site is written. Without it, the pages go into the source tree itself. */
  out?: string;
  pageName: string;
  dryRun?: boolean;
  json?: boolean;
  mdx?: boolean;
  skipEmpty?: boolean;
  notFound?: boolean;
  robots?: 'allow' | 'deny';
  sitemap?: boolean;
  baseUrl?: string;
}

/** Builds the site for the directory `given`, and prints what changed. Returns whether every directory got its page. */
export async function buildSite(given: string, options: BuildOptions, variables: Variables): Promise<boolean> {
  const source = withSlash(realpathSync(existingDirectory(given)));
  const flagSettings = activateSettings(variables);
  const settings = { ...flagSettings, directorySizes: true, formats: [...flagSettings.formats, 'json' as const] };
  if (settings.language === 'auto') throw appError('--language auto needs a server; name one language');
  const base = options.baseUrl === undefined ? undefined : parseBaseUrl(options.baseUrl);
  const pageName = parsePageName(options.pageName);
  const views = await viewsFor(settings, pageName, options.json === true);
  const isDryRun = options.dryRun === true;
  const job = jobIn(source, settings);
  const template = views.get(pageName)?.template;
  if (template) sectionMistakes(template, settings, '--sections').forEach(job.warn);
  let isComplete = true;
  const onFailure = (message: string): void => {
    isComplete = false;
    job.warn(message);
  };
  if (options.mdx) job.features = [...job.features, await mdxFeature(onFailure)];
  if (options.out !== undefined && !isDryRun) mkdirSync(options.out, { recursive: true });
  const out = options.out === undefined ? source : realDirectory(resolve(options.out));
  const pageNames = [pageName, INDEX_PAGE].flatMap((name) => [name, formatFile(name, 'json')]);
  const site = new Site({ source, out, pageNames, isDryRun, onFailure });
  job.isStatic = true;
  job.isOwnFile = (directory, name) =>
    TEMPORARY_NAME.test(name) || (mayBeBuiltName(name) && site.isBuilt(directory + name));
  const pages: BuiltPage[] = [];
  const progress = progressLine();
  const onPage = (prefix: string, mtime: number): void => {
    pages.push({ link: prefix + (pageName === INDEX_PAGE ? '' : pageName), mtime });
    progress(`${pages.length} pages: ${prefix}`);
  };
  const plan = { job, site, views, pageName, base, skipsEmpty: options.skipEmpty === true, onPage, onFailure };
  await writePages(plan, { directory: job.root, prefix: '', depth: 0 });
  progress('');

  // The template's deferred parts become files at the top of the site, as there is no server to answer `?part=`.
  for (const path of template ? await partPaths(settings, job.store) : [])
    site.write(partFile(baseName(path)), await renderPart(job, baseName(path), pageName));

  if (options.notFound) {
    // A server shows this page at any depth, so unlike the others it cannot have relative links.
    const top = base?.pathname ?? '/';
    const home = top + (pageName === INDEX_PAGE ? '' : encodeURIComponent(pageName));
    const page = await renderErrorPage(404, settings.title, home, job.translations, resolveBranding(settings, top));
    site.write('404.html', Buffer.from(page));
  }
  if (base && options.sitemap) site.write('sitemap.xml', Buffer.from(sitemap(base, pages)));
  if (options.robots)
    site.write(
      'robots.txt',
      Buffer.from(robots(options.robots, base && options.sitemap ? `${base.href}sitemap.xml` : undefined)),
    );
  site.removeStale();

  for (const name of site.kept) console.log(`Kept your ${oneLine(name)}`);
  for (const name of isDryRun ? site.written : []) console.log(`Would write ${oneLine(name)}`);
  for (const name of site.removed.sort()) console.log(`${isDryRun ? 'Would remove' : 'Removed'} ${oneLine(name)}`);
  const counts = `${site.written.length} written, ${site.unchangedCount} unchanged, ${site.removed.length} removed`;
  console.log(`${isDryRun ? 'A dry run: ' : ''}${counts} in ${oneLine(site.out)}`);
  return isComplete;
}

function parsePageName(text: string): string {
  if (!/^[^./][^/]*$/.test(text)) throw appError(`--page-name ${text}: expected a file name such as ls`);
  return /\.html?$/i.test(text) ? text : `${text}.html`;
}

/** Returns the view for each file that a directory gets, by file name: the HTML page first, then other formats. */
async function viewsFor(settings: Settings, pageName: string, withJson: boolean): Promise<Map<string, View>> {
  const viewFor = (args: string): Promise<View> => chooseView(settings, parseQuery(args), '', NO_STORE);
  const page = await viewFor('');
  if (page.template?.type !== 'html') throw appError(`${settings.templatePath}: static pages need an HTML template`);
  const views = new Map([[pageName, page]]);
  const isWritten = (format: Format): boolean =>
    format === 'atom' || format === 'm3u' || (format === 'json' && withJson);
  for (const format of settings.formats.filter(isWritten))
    views.set(formatFile(pageName, format), await viewFor(`format=${format}`));
  return views;
}
