import { COMMANDS } from '../../config/settings/choices';

/** The arguments that shape a reply, as `name=value`. The others never reach the cache key. */
export function knownArguments(args: string): string[] {
  if (args === '') return [];
  const known = new RegExp(
    `^(?:[CODNMSVPF]|sort|order|limit|offset|format|callback|q|search|name|pick|part|${COMMANDS.join('|')})=`,
  );
  return args
    .split(';')
    .join('&')
    .split('&')
    .filter((argument) => known.test(argument));
}
