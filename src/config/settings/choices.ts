// The names that settings and queries choose from. Each has its row in a table further up, which the compiler asks for.

export const THEMES = ['modern', 'classic', 'autoindex', 'fancyindex', 'apache'] as const;
export type Theme = (typeof THEMES)[number];

/** `html` stands for the template, whatever type that has. The others are in output/formats/index.ts. */
export const FORMATS = ['html', 'json', 'jsonp', 'xml', 'text', 'atom', 'm3u'] as const;
export type Format = (typeof FORMATS)[number];

/** In listing/columns.ts. Each is an order too. */
export const COLUMN_NAMES = ['name', 'size', 'date', 'type', 'description', 'checksum'] as const;
export type ColumnName = (typeof COLUMN_NAMES)[number];

/** Query arguments that ask a feature for something other than a listing. Of several, the first here counts. */
export const COMMANDS = ['archive', 'latest', 'thumbnail'] as const;
export type Command = (typeof COMMANDS)[number];

/** These name one file by its bytes. A page asks for many, so the directory is not read and their offer is empty. */
export const COMMANDS_FOR_ONE_FILE: readonly Command[] = ['thumbnail'];
