import { SETTING_NAMES } from '../../../config/settings/names.baked';
import { variableOf } from '../../../config/settings/read';
import { fault } from '../../../platform/fault';
import { oneLine } from '../../../platform/text/escape';
import { readInput } from '../input';
import { DOLLAR_DEFINITION, quote, quoteLiteral } from '../nginx-conf/write';
import { fromApache } from './apache';
import { fromLighttpd } from './lighttpd';
import { Notes, type Location } from './model';
import { fromNginx } from './nginx';

const READERS = { nginx: fromNginx, apache: fromApache, lighttpd: fromLighttpd };

export const DIALECTS = Object.keys(READERS) as Dialect[];

type Dialect = keyof typeof READERS;

export interface MigrateOptions {
  from?: Dialect;
}

/** nginx configuration for a server block, with what was left behind as comments. */
export function migrate(path: string, options: MigrateOptions): string {
  const notes = new Notes();
  const dialect = options.from ?? dialectOf(readInput(path));
  const locations = READERS[dialect](path, notes);
  if (locations.length === 0) {
    throw fault(
      [`${path}, read as ${dialect} configuration, turns on no directory listing`, ...notes.all()].join('\n  '),
    );
  }
  const blocks = locations.map((location) => blockOf(location, '').join('\n')).join('\n\n');
  const heading = [
    '# In http:',
    '#     js_import autols from /etc/nginx/autols/autols.js;',
    ...(blocks.includes('${dollar}') ? [`#     ${DOLLAR_DEFINITION}`] : []),
    '# In server, merged with whatever else these locations do:',
  ];
  const left = notes.all().map((note) => `#   ${oneLine(note)}`);
  const ending =
    left.length > 0
      ? ['# Not carried over, or not exactly:', ...left]
      : ['# Every listing directive was carried over.'];
  return `${heading.join('\n')}\n\n${blocks}\n\n${ending.join('\n')}\n`;
}

function dialectOf(source: string): Dialect {
  const text = source.replace(/^\s*#.*/gm, '');
  if (/^\s*(?:dir-listing|server)\.[\w-]+\s*[+:]?=|^\s*\$HTTP\[/m.test(text)) return 'lighttpd';
  return /[;{}]\s*(?:#.*)?$/m.test(text) && !/^\s*(?:<\/?[a-z]|(?:Options|IndexOptions)\s)/im.test(text)
    ? 'nginx'
    : 'apache';
}

function blockOf({ selector, remark, files, settings, children }: Location, indent: string): string[] {
  const lines = files ? [`${files[0]} ${quote(files[1])};`] : [];
  if (settings) {
    // The other listers still list a hidden directory for whoever knows its URL.
    if (settings.values.has('hide') || settings.values.has('ignores')) settings.set('hiddenDirectories', 'unlinked');
    for (const name of SETTING_NAMES) {
      const value = settings.values.get(name);
      if (value) lines.push(`set $${variableOf(name)} ${quoteLiteral(value)};`);
    }
  }
  lines.push(settings ? 'include autols/autols.conf;' : '# No listing here: keep this location as it is.');
  return [
    ...(remark ? [`${indent}# ${oneLine(remark)}`] : []),
    `${indent}location ${selector.map(quote).join(' ')} {`,
    ...lines.map((line) => `${indent}    ${line}`),
    ...children.flatMap((child) => blockOf(child, `${indent}    `)),
    `${indent}}`,
  ];
}
