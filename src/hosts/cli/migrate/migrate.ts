// `autols migrate`: reads another lister's configuration, and prints nginx configuration with a summary of what differs.
import { appError } from '../../../platform/errors';
import { oneLine } from '../../../platform/text/escaping/escape';
import { readInput } from '../input';
import { DOLLAR_DEFINITION } from '../nginx-conf/write';
import { fromApache } from './apache';
import { fromLighttpd } from './lighttpd';
import { Notes } from './notes';
import { fromNginx } from './nginx';
import { refusePlaceholders } from './placeholders';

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
  // Each reader looks at the files that it includes. Those of nginx and lighttpd look at this one too.
  if (dialect === 'apache') refusePlaceholders(path, readInput(path), (found) => found.startsWith('$'));
  const servers = READERS[dialect](path, notes);
  if (servers.length === 0) {
    throw appError(
      [`${path}, read as ${dialect} configuration, turns on no directory listing`, ...notes.summary()].join('\n  '),
    );
  }
  const blocks = servers.map(({ remark, text }) => (remark ? `# ${oneLine(remark)}\n${text}` : text)).join('\n\n');
  const heading = [
    '# In http:',
    '#     js_import autols from /etc/nginx/autols/autols.js;',
    ...(blocks.includes('${dollar}') ? [`#     ${DOLLAR_DEFINITION}`] : []),
    dialect === 'nginx' ? '# In server, in place of all but its listen, server_name and ssl_ lines:' : '# In server:',
  ];
  const summary = notes.summary();
  const ending = (summary.length > 0 ? summary : ['Every listing directive was carried over.']).map(
    (line) => `# ${line}`,
  );
  return `${heading.join('\n')}\n\n${blocks}\n\n${ending.join('\n')}\n`;
}

function dialectOf(source: string): Dialect {
  const text = source.replace(/^\s*#.*/gm, '');
  if (/^\s*(?:dir-listing|server)\.[\w-]+\s*[+:]?=|^\s*\$(?:HTTP|SERVER)\[/m.test(text)) return 'lighttpd';
  return /[;{}]\s*(?:#.*)?$/m.test(text) && !/^\s*(?:<\/?[a-z]|(?:Options|IndexOptions|UserDir)\s)/im.test(text)
    ? 'nginx'
    : 'apache';
}
