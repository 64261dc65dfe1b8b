// Keeps out of a listing what Apache kept out because it would have refused it.
import { segmentsOf } from '../../../../platform/text/parsing/paths';
import { wholeFile } from '../notes';
import { withoutDollars } from '../patterns';
import { accessRulesIn } from './access';
import { lookUp } from './directives';
import type { Host } from './host';
import { welcomeFilesOf, type Listing } from './listing';
import { matching, REFUSE, STOP_LISTING, welcomeLines, type Rule } from './rules';
import type { Scope } from './scope';
import { everythingIn, named, type Section } from './sections';

/** Apache lists no entry that it would refuse, and no directory whose welcome file it would refuse. */
export function hideRefused(
  { settings, failed }: Listing,
  scope: Scope,
  rules: Rule[],
  scopes: Scope[],
  host: Host,
): string[] {
  const refused = scopes
    .filter(({ uri, lines }) => uri.startsWith(scope.uri) && ![scope.lines.join(), ''].includes(lines.join()))
    .map(({ uri }) => uri);
  settings.add(
    'hide',
    [...new Set(refused.map((uri) => uri.replace(/[[*?]/g, '[$&]').replace(/\/$/, '')))],
    scope.levels[0],
  );
  for (const { hides } of rules) if (hides) settings.add('ignores', [asIgnorePattern(hides)], scope.levels[0]);

  if (rules.some(({ action, stopsWelcome }) => action === REFUSE && stopsWelcome))
    host.notes.dropped(
      wholeFile(host.file),
      'a listing may name an entry that an `if` refuses, where Apache left it out',
    );

  const reason = 'autols does not accept this, and would list what it kept out of sight';
  const comments = failed.map((statement) =>
    host.notes.closed(statement, reason, 'Write it another way, and remove this rule.'),
  );
  if (comments.length > 0) return [...comments, `${STOP_LISTING};`];

  // A <Location> for a single file may also refuse it by other means than its access rules.
  const mayDivert = (level: Section): boolean =>
    !scope.levels.includes(level) &&
    everythingIn([level])
      .slice(1)
      .some((line) => !accessRulesIn(level).includes(line) && lookUp(line)?.effect !== 'dropped');
  const diverted = scopes
    .filter(({ uri, levels }) => uri.startsWith(scope.uri) && !uri.endsWith('/') && levels.some(mayDivert))
    .map(({ uri }) => uri);

  return welcomeFilesOf(scope.levels, host).flatMap((name) => {
    // A welcome file elsewhere answers for every directory.
    if (/[/$]/.test(name)) {
      const statement = named(scope.levels, /^directoryindex$/).findLast(({ args }) => args.includes(name));
      const decision = 'Remove this rule if Apache did list these directories.';
      return [
        host.notes.closed(statement ?? scope.levels[0], `${name} may answer in place of a listing`, decision),
        `${STOP_LISTING};`,
      ];
    }
    const parents = [...new Set([...refused, ...diverted])].filter(
      (uri) => !uri.endsWith('/') && segmentsOf(uri).at(-1) === name,
    );
    const stops = parents.map((uri) => [[matching('$uri', uri.slice(0, -name.length), '=')]]);
    return welcomeLines(
      [...rules, ...stops.map((when) => ({ when, action: STOP_LISTING, stopsWelcome: () => when }))],
      name,
    );
  });
}

/** $autols_ignores sees the URI of a directory without its last slash. */
function asIgnorePattern(pattern: string): string {
  return withoutDollars(
    pattern.replace('(?s)', '').replace(/(?<!\\)\/(\$?)$/, (_, end: string) => (end ? '/?$' : '(/|$)')),
  );
}
