// Chooses the view for a request: the format of the listing and, for a page, its template. The view is chosen before
// the entries are stat'ed, because it says which data the listing needs.
import type { Format, Theme } from '../config/settings/choices';
import type { Settings } from '../config/settings/table';
import type { Store } from '../listing/model/job';
import type { ViewRequirements } from '../listing/model/listing';
import type { Query } from '../listing/model/query';
import { publicError } from '../platform/errors';
import { preferredFormats } from '../platform/text/http/accept';
import { programFormat } from './formats';
import { defaultTheme } from './default-page';
import { flatten, unflatten, unflattenJson } from './template/flat';
import { loadTemplate } from './template/load';
import { templateSourceFor } from './template-file';
import type { Template } from './template/tree';
import { APACHE_THEME, autoindexTheme, bareTemplate, classicTheme, FANCYINDEX_THEME } from './themes.baked';

const MAX_CALLBACK_LENGTH = 128;
const THEME_TEMPLATES: Record<Theme, () => Template> = {
  modern: defaultTheme,
  classic: classicTheme,
  autoindex: autoindexTheme,
  fancyindex: () => unflattenJson(FANCYINDEX_THEME),
  apache: () => unflattenJson(APACHE_THEME),
};

/**
 * How a listing will be presented, and what data that needs. The format `html` means "use the template", even if the
 * template produces JSON or CSV. `variesByAccept` is true if the Accept header can change the format.
 */
export type View = ViewRequirements & { variesByAccept: boolean } & (
    | { format: 'html'; template: Template; isDefaultTheme: boolean }
    | { format: Exclude<Format, 'html'>; template?: undefined }
  );

/** Loads one of the operator's template files, or takes the parsed template from the cache. */
export function loadCachedTemplate(path: string, settings: Settings, store: Store): Promise<Template> {
  'use lazy';
  const source = templateSourceFor(settings);
  // The key holds every setting that affects loading. The values of variables matter only for rendering.
  const key = [
    'template',
    settings.encoding,
    path,
    settings.sections,
    settings.variables.map((variable) => variable.key),
  ];
  return store.remember(JSON.stringify(key), () => flatten(loadTemplate(path, source))).then(unflatten);
}

/** Returns the template at `$autols_template_path` or, without that setting, the one of the built-in theme. */
export function pageTemplate(settings: Settings, store: Store): Promise<Template> {
  const { templatePath, theme } = settings;
  return templatePath === ''
    ? Promise.resolve(THEME_TEMPLATES[theme]())
    : loadCachedTemplate(templatePath, settings, store);
}

export async function chooseView(settings: Settings, query: Query, accept: string, store: Store): Promise<View> {
  // Where the operator chose a format for programs, a browser's Accept header must not override it.
  const variesByAccept =
    query.format === undefined && settings.format === 'html' && settings.formats.some((name) => name !== 'html');
  const format = chooseFormat(settings, query, variesByAccept ? accept : '');
  if (format !== 'html') return Object.assign({ format, variesByAccept }, programFormat(format).wants);

  const isModern = settings.templatePath === '' && settings.theme === 'modern';
  const template = query.isBare ? bareTemplate() : await pageTemplate(settings, store);
  // An HTML template needs the RULES file even if it never prints `Rules`, because rules that print a whole page
  // replace the template.
  const needs = Object.assign({}, template.needs, template.type === 'html' && !query.isBare ? { release: true } : {});
  return {
    format,
    template,
    isDefaultTheme: isModern && !query.isBare,
    variesByAccept,
    needs,
    nameKey: isModern ? 'natural' : 'name',
  };
}

/**
 * Takes the format from `?format=`, else from the Accept header, else from `$autols_format`. Only an explicit
 * `?format=` that is not allowed is an error.
 */
function chooseFormat(settings: Settings, query: Query, accept: string): Format {
  const allowed: Format[] = [settings.format, ...settings.formats];
  const requested =
    query.format === undefined ? (accept && preferredFormats(accept)).split(' ') : [query.format.toLowerCase()];
  const format = requested.map((candidate) => allowed.find((name) => name === candidate)).find(Boolean);
  if (!format && query.format !== undefined) {
    throw publicError(
      400,
      `The "format" argument must be one of: ${allowed.filter((name, at) => allowed.indexOf(name) === at).join(', ')}.`,
    );
  }
  if ((format ?? settings.format) !== 'jsonp') return format ?? settings.format;
  if (query.callback.length > MAX_CALLBACK_LENGTH || /[^\w.]/.test(query.callback)) {
    throw publicError(
      400,
      `The "callback" argument takes up to ${MAX_CALLBACK_LENGTH} letters, digits, dots and underscores.`,
    );
  }
  // Like nginx's autoindex, JSONP without a callback is plain JSON.
  return query.callback === '' ? 'json' : 'jsonp';
}
