import type { Format, Theme } from '../config/settings/choices';
import type { Settings } from '../config/settings/table';
import type { Store } from '../listing/model/job';
import type { Wants } from '../listing/model/listing';
import type { Query } from '../listing/model/query';
import { publicError } from '../platform/errors';
import { preferredFormats } from '../platform/text/http/accept';
import { baseName } from '../platform/text/parsing/paths';
import { PROGRAM_FORMATS } from './formats';
import { flatten, unflatten, unpacked } from './template/flat';
import { loadPart, loadTemplate, type TemplateSource } from './template/load';
import { readTemplateFile } from './template-file';
import type { Template } from './template/tree';
import {
  APACHE_THEME,
  autoindexTheme,
  bareTemplate,
  classicTheme,
  FANCYINDEX_THEME,
  MODERN_EXTRAS,
  modernTheme,
} from './themes.baked';

const MAX_CALLBACK_LENGTH = 128;
const TEMPLATES: Record<Theme, () => Template> = {
  modern: modernTheme,
  classic: classicTheme,
  autoindex: autoindexTheme,
  fancyindex: () => unpacked(FANCYINDEX_THEME),
  apache: () => unpacked(APACHE_THEME),
};

/** How a listing will be presented. `html` stands for the template, whatever type that has. */
export type View = Wants & { variesByAccept: boolean } & (
    { format: 'html'; template: Template } | { format: Exclude<Format, 'html'>; template?: undefined }
  );

function rememberedTemplate(
  path: string,
  load: typeof loadTemplate,
  settings: Settings,
  store: Store,
): Promise<Template> {
  const source: TemplateSource = {
    read: readTemplateFile,
    hasSection: (name) => settings.sections.includes(name),
    hasVariable: (name) => settings.variables.some((variable) => variable.key === name),
  };
  const key = [
    'template',
    settings.encoding,
    path,
    settings.sections,
    settings.variables.map((variable) => variable.key),
  ];
  return store.remember(JSON.stringify(key), () => flatten(load(path, source))).then(unflatten);
}

export function pageTemplate(settings: Settings, store: Store): Promise<Template> {
  const { templatePath, theme } = settings;
  return templatePath === ''
    ? Promise.resolve(TEMPLATES[theme]())
    : rememberedTemplate(templatePath, loadTemplate, settings, store);
}

/** A file that the page's template defers. The visitor's `name` is only compared. */
export async function partTemplate(settings: Settings, name: string, store: Store): Promise<Template> {
  const { parts } = await pageTemplate(settings, store);
  const path = parts.find((part) => baseName(part) === name);
  if (path === undefined) throw publicError(404, 'This page has no such part.');
  return settings.templatePath === '' ? unpacked(MODERN_EXTRAS) : rememberedTemplate(path, loadPart, settings, store);
}

export async function chooseView(settings: Settings, query: Query, accept: string, store: Store): Promise<View> {
  // Where the operator chose a format for programs, a browser's Accept header must not override it.
  const variesByAccept =
    query.format === undefined && settings.format === 'html' && settings.formats.some((name) => name !== 'html');
  const format = chooseFormat(settings, query, variesByAccept ? accept : '');
  if (format !== 'html') return Object.assign({ format, variesByAccept }, PROGRAM_FORMATS[format].wants);

  const isOwn = settings.templatePath !== '';
  const template = query.isBare ? bareTemplate() : await pageTemplate(settings, store);
  // Even a template that has no place for them gives way to RULES that print a whole page.
  const needs = Object.assign({}, template.needs, template.type === 'html' && !query.isBare ? { release: true } : {});
  return {
    format,
    template,
    variesByAccept,
    needs,
    nameKey: !isOwn && settings.theme === 'modern' ? 'natural' : 'name',
  };
}

function chooseFormat(settings: Settings, query: Query, accept: string): Format {
  const allowed: Format[] = [settings.format, ...settings.formats];
  const asked =
    query.format === undefined ? (accept && preferredFormats(accept)).split(' ') : [query.format.toLowerCase()];
  const format = asked.map((wish) => allowed.find((name) => name === wish)).find(Boolean);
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
  return query.callback === '' ? 'json' : 'jsonp';
}
