// Renders a deferred part: a file that a template names with `<!--[Defer?File=more.html]-->`.
//
// A deferred part holds what most visitors never need, such as the modern theme's viewer. The `Defer` tag leaves the
// file out of the page and prints only its URL, `?part=more.html`, which the page's script fetches on first use. The
// file is a template itself. It is rendered with the settings and language of the page but without entries, so the
// directory is not scanned for it, and `autols build` writes it only once for a whole site. A visitor can ask only for
// the files that the page's template defers, and for those that they defer in turn.
import type { Settings } from '../config/settings/table';
import { blankListing } from '../listing/blank';
import type { Job, Store } from '../listing/model/job';
import { lookUp } from '../platform/engine/arrays';
import { publicError } from '../platform/errors';
import { baseName } from '../platform/text/parsing/paths';
import { encodePage } from './page';
import { unflattenJson } from './template/flat';
import { addParts } from './template/parts';
import { renderTemplate } from './template/render';
import type { Template } from './template/tree';
import { modernParts } from './themes.baked';
import { loadCachedTemplate, pageTemplate } from './view';

/**
 * Returns the paths of the page's deferred parts, and of their own. With `wanted`, it stops at the part of that name,
 * so that a mistake in another part does not matter.
 */
export async function partPaths(settings: Settings, store: Store, wanted?: string): Promise<string[]> {
  const page = await pageTemplate(settings, store);
  const paths = page.parts.slice();
  const isUsed = (name: string): boolean => name !== 'manage.html' || settings.manage.length > 0;
  if (settings.templatePath === '') return paths.length > 0 ? Object.keys(modernParts()).filter(isUsed) : [];
  for (let next = 0; next < paths.length && !paths.some((path) => baseName(path) === wanted); next++) {
    const part = await loadCachedTemplate(paths[next], settings, store);
    addParts(paths, part);
  }
  return paths;
}

/** `name` comes from the visitor, so it is only compared with the deferred files, and never becomes part of a path. */
async function partTemplate(settings: Settings, name: string, store: Store): Promise<Template> {
  const paths = await partPaths(settings, store, name);
  const path = paths.find((candidate) => baseName(candidate) === name);
  if (path === undefined) throw publicError(404, 'This page has no such part.');
  const builtIn = settings.templatePath === '' ? lookUp(modernParts(), name) : undefined;
  return builtIn === undefined ? loadCachedTemplate(path, settings, store) : unflattenJson(builtIn);
}

/**
 * The result is UTF-8 whatever `$autols_charset` says, because a browser's `fetch` decodes all text as UTF-8. A static
 * build passes `pageName`, so that the part refers to other parts as files.
 */
export async function renderPart(job: Job, name: string, pageName?: string): Promise<Buffer> {
  const template = await partTemplate(job.settings, name, job.store);
  const pieces = await renderTemplate(template, Object.assign(blankListing(job), { pageName }), job.scheduler);
  return encodePage({ mediaType: 'text/html', charset: 'utf-8', pieces });
}
