// Writes settings and locations as nginx configuration.
import { SETTING_NAMES } from '../../../config/settings/names.baked';
import { splitList } from '../../../config/settings/parsers';
import { variableOf } from '../../../config/settings/read';
import { SETTINGS } from '../../../config/settings/table';
import { joinList, quote, quoteLiteral } from '../nginx-conf/write';
import { Translation, type Location } from './model';

export const INCLUDE = 'include autols/autols.conf;';

/** nginx refuses an argument of 4 KiB, and people a line far shorter. */
const LONGEST_LIST = 400;

export function settingLines(settings: Translation): string[] {
  // The other listers list a directory for whoever knows its URL, even one without a row, such as /.well-known/.
  settings.set('hiddenDirectories', 'unlinked');
  return assignmentsOf(settings).map((assignment) => `${assignment};`);
}

/** The `set` directives, without their semicolons. */
export function assignmentsOf({ values }: Translation): string[] {
  return SETTING_NAMES.flatMap((name) => {
    const value = values.get(name);
    if (value === undefined) return [];
    const variable = `$${variableOf(name)}`;
    const pieces = SETTINGS[name].parser.isList && value.length > LONGEST_LIST ? piecesOf(value) : [value];
    return pieces.map((piece, index) => {
      // A list goes on by naming itself.
      return `set ${variable} ${index === 0 ? quoteLiteral(piece) : quote(`${variable} ${piece.replaceAll('$', '${dollar}')}`)}`;
    });
  });
}

function piecesOf(list: string): string[] {
  const pieces: string[][] = [[]];
  for (const item of splitList(list)) {
    if (joinList([...pieces[pieces.length - 1], item]).length > LONGEST_LIST) pieces.push([]);
    pieces[pieces.length - 1].push(item);
  }
  return pieces.map(joinList).filter(Boolean);
}

export function locationText({ selector, files, settings, lines }: Location): string {
  const body = [
    ...(files ? [`${files[0]} ${quote(files[1])};`] : []),
    ...(settings ? settingLines(settings) : []),
    ...lines,
    settings ? INCLUDE : 'autoindex off;',
  ];
  return `location ${selector.map(quote).join(' ')} {\n${body.map((line) => `    ${line}\n`).join('')}}`;
}

/** `operator` is `~`, `~*` or their negation. */
export function onlyIf(variable: string, operator: string, pattern: string, action: string): string {
  return `if (${variable} ${operator} ${quote(pattern)}) { ${action}; }`;
}
