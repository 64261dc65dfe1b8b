// Which symbolic links are followed. Apache goes by the Options of the directory that holds the link.
import { dirname } from 'node:path';
import { tryLstat, tryStat } from '../../../../platform/disk/tracked';
import { fromSegments, segmentsOf } from '../../../../platform/text/parsing/paths';
import { quote } from '../../nginx-conf/write';
import type { Translation } from '../model';
import { selectiveSections } from './guards';
import { hasPath, levelsAt, type Host } from './host';
import type { Mapping } from './mappings';
import { linkRuleOf } from './options';
import { isNamed, named, type Doubt, type Section } from './sections';

export function linkLines(levels: Section[], spot: Mapping, settings: Translation | undefined, host: Host): string[] {
  // A <Location> has no say, and nginx cannot have another rule for the directories that a wildcard selects.
  const directories = levels.filter((level) => !isNamed(level, /^location$/));
  const wildcards = selectiveSections({ levels, spot }).filter((one) => isNamed(one, /^directory$/) && hasPath(one));
  const own = linkRuleOf(directories);
  const rules = wildcards.map((section) => linkRuleOf([...directories, section]));
  const rule = (['on', 'if_not_owner'] as const).find((strict) => [own, ...rules].includes(strict)) ?? 'off';
  const reason = 'nginx has one rule for links in a location, so this one holds for all of it';
  const decision = 'Give these directories a location of their own if links elsewhere should work.';
  const comments = rule === own ? [] : [host.notes.closed(wildcards[rules.indexOf(rule)], reason, decision)];

  const { users } = host;
  const isHome = users !== undefined && spot.uri.startsWith('/~');
  if (rule === 'off' && !isHome) return [];
  settings?.set('symlinks', rule === 'on' ? 'hide' : 'inside');
  // A user could make the directory itself a link.
  const start = isHome ? quote(dirname(users.path.split('*')[0] + 'user')) : '$document_root';
  return [...comments, `disable_symlinks ${rule === 'on' ? 'on' : 'if_not_owner'} from=${start};`];
}

/** nginx checks only the links below a location's root, so those on the way to it are checked here. */
export function linksOnTheWay({ path }: Mapping, host: Host): Doubt[] {
  const steps = segmentsOf(path ?? '');
  return steps.flatMap((step, depth) => {
    const parent = fromSegments(steps.slice(0, depth));
    const link = tryLstat(parent + step);
    if (!link?.isSymbolicLink()) return [];
    const levels = levelsAt(host, { uri: '', path: parent });
    const rule = linkRuleOf(levels);
    if (rule === 'off' || (rule === 'if_not_owner' && link.uid === tryStat(parent + step)?.uid)) return [];
    const statement = named(levels, /^options$/).at(-1) ?? levels[0];
    const reason = `these Options keep Apache from following the link ${parent}${step}`;
    return [{ statement, reason, decision: 'Remove this rule if the link should be followed.' }];
  });
}
