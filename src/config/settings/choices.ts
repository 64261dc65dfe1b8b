// The names that settings and queries choose from. Each has its row in a table further up, which the compiler asks for.

export const THEMES = ['modern', 'classic', 'autoindex', 'fancyindex', 'apache'] as const;
export type Theme = (typeof THEMES)[number];

/** `html` stands for the template, whatever type that has. The others are in output/formats/index.ts. */
export const FORMATS = ['html', 'json', 'jsonp', 'xml', 'text', 'atom', 'm3u'] as const;
export type Format = (typeof FORMATS)[number];

/** In listing/columns.ts. Each is an order too. */
export const COLUMN_NAMES = [
  'name',
  'size',
  'date',
  'type',
  'description',
  'checksum',
  'owner',
  'permissions',
  'created',
] as const;
export type ColumnName = (typeof COLUMN_NAMES)[number];

/** The settings that a `.autols` file can be allowed to set. What it may do with each is in listing/overrides/rules.ts. */
// prettier-ignore
export const OVERRIDABLE = [
  'title', 'sort', 'hide', 'columns', 'descriptions', 'icons', 'header', 'readme', 'footer', 'list_header', 'list_readme', 'parent',
  'directories_first', 'page_size', 'sizes', 'time_format', 'language', 'viewer',
] as const;
export type Overridable = (typeof OVERRIDABLE)[number];

/** Query arguments that ask a feature for something other than a listing. Of several, the first here counts. */
export const COMMANDS = ['archive', 'latest', 'thumbnail', 'edit'] as const;
export type Command = (typeof COMMANDS)[number];

/** These name one file by its bytes. A page asks for many, so the directory is not read and their offer is empty. */
export const COMMANDS_FOR_ONE_FILE: readonly Command[] = ['thumbnail'];
