import { readInput } from '../../input';
import { Notes, type Location, type Server } from '../model';
import { locationText, onlyIf } from '../print';
import { accessLines } from './access';
import { allOf, choosesServer, patternOf, selectorOf } from './conditions';
import { translate } from './listing';
import { isDisabled, parseLighttpd, type Block, type Scope } from './parse';

export function fromLighttpd(path: string, notes: Notes): Server[] {
  return serversOf([parseLighttpd(path, readInput(path))], notes);
}

/** `way` is the whole configuration, and then the conditions that lead to one server. */
function serversOf(way: Block[], notes: Notes): Server[] {
  const whole: Block = {
    assignments: way.flatMap(({ assignments }) => assignments),
    blocks: way.flatMap(({ blocks }) => blocks).filter(({ condition }) => !condition || !choosesServer(condition)),
  };
  const unlisted = unlistedUnder(whole, [], false, notes);
  // A later condition for the same URIs wins.
  const bySelector = new Map(
    locationsOf(whole, ['/'], new Map(), false, notes).map((location) => [location.selector.join(' '), location]),
  );
  const locations = [...bySelector.values()].map((location) =>
    locationText({ ...location, lines: location.settings ? unlisted : [] }),
  );
  const { condition, blocks } = way[way.length - 1];
  const lists = [...bySelector.values()].some(({ settings }) => settings);
  const text = lists
    ? [[...new Set(accessLines(way, notes))].join('\n'), ...locations].filter(Boolean).join('\n\n')
    : '';
  const hosts = blocks.filter((block) => block.condition && choosesServer(block.condition) && matters(block));
  return [
    ...(lists
      ? [{ remark: condition && `In the server where ${condition.name} ${condition.args.join(' ')}`, text }]
      : []),
    ...hosts.flatMap((host) => serversOf([...way, host], notes)),
  ];
}

function matters(
  block: Block,
  names = /^(?:dir-listing|index-file|auth\.|url\.access|server\.document-root)/,
): boolean {
  return block.assignments.some(({ name }) => names.test(name)) || block.blocks.some((inner) => matters(inner, names));
}

function filesOf(selector: string[], scope: Scope): Location['files'] {
  const aliases = scope.get('alias.url')?.args ?? [];
  const at =
    selector.length === 1 ? aliases.findIndex((uri, index) => index % 2 === 0 && selector[0].startsWith(uri)) : -1;
  if (at >= 0) return ['alias', aliases[at + 1] + selector[0].slice(aliases[at].length)];
  const root = scope.get('server.document-root')?.args.at(0);
  return root === undefined ? undefined : ['root', root];
}

function locationsOf(block: Block, selector: string[], outer: Scope, outerLists: boolean, notes: Notes): Location[] {
  const scope = new Map(outer);
  for (const assignment of block.assignments) {
    const earlier = assignment.isAppended ? (scope.get(assignment.name)?.args ?? []) : [];
    scope.set(assignment.name, { ...assignment, args: [...earlier, ...assignment.args] });
  }
  const settings = translate(scope, notes);
  const own = (settings ?? outerLists) ? [{ selector, files: filesOf(selector, scope), settings, lines: [] }] : [];

  const inner = block.blocks
    .filter((child) => matters(child, /^(?:dir-listing|index-file)/))
    .flatMap((child) => {
      const { condition } = child;
      const chosen = !condition || condition.name === 'global' ? selector : selectorOf(condition);
      // A location inside another's condition must not take more than that one does.
      const isWithin =
        chosen &&
        (selector.join() === '/' ||
          (chosen.length === 1 && selector.length === 1 && chosen[0].startsWith(selector[0])));
      if (condition && !isWithin) notes.add(condition, 'under this condition, only what closes is translated');
      return isWithin ? locationsOf(child, chosen, scope, settings !== undefined, notes) : [];
    });
  return [...own, ...inner];
}

/** Where listings are turned off by a condition that no location stands for, or that another location could override. */
function unlistedUnder(block: Block, patterns: string[], isLoose: boolean, notes: Notes): string[] {
  return block.blocks.flatMap((child) => {
    const { condition, assignments } = child;
    if (!condition) return [];
    const pattern = patternOf(condition);
    const all = pattern === undefined ? patterns : [...patterns, pattern];
    const loose = isLoose || patterns.length > 0 || selectorOf(condition)?.length !== 1;
    const stop = assignments.find((assignment) => assignment.name === 'dir-listing.activate' && isDisabled(assignment));
    if (stop && pattern === undefined)
      notes.add(stop, `the condition on ${condition.name} is not translated, so this holds for all`);
    return [
      ...(stop && loose ? [onlyIf('$uri', '~', allOf(all), 'set $autols off')] : []),
      ...unlistedUnder(child, all, loose, notes),
    ];
  });
}
