// Picks the query arguments that autols understands. This is apart from query.ts so that a cache hit can build its key
// without parsing the query.
import { COMMANDS } from '../../config/settings/choices';

/**
 * Returns the arguments that can change a reply, as `name=value` and still encoded. All others are dropped, so that
 * they never reach the cache key. Both `&` and `;` separate arguments, because Apache's sort links use `;`.
 */
export function knownArguments(args: string): string[] {
  if (args === '') return [];
  const names = [
    'sort',
    'order',
    'limit',
    'offset',
    'format',
    'callback',
    'q',
    'search',
    'name',
    'pick',
    'zone',
    'part',
  ];
  // The single letters are those of Apache and fancyindex.
  names.push('C', 'O', 'D', 'N', 'M', 'S', 'V', 'P', 'F', ...COMMANDS);
  return args
    .split(';')
    .join('&')
    .split('&')
    .filter((argument) => argument.includes('=') && names.includes(argument.slice(0, argument.indexOf('='))));
}
