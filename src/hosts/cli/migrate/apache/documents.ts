// HeaderName and ReadmeName. Apache reads their value as a URI, relative to the directory that it lists.
import { tryStat } from '../../../../platform/disk/tracked';
import { baseName, withoutDotSegments } from '../../../../platform/text/parsing/paths';
import { quote } from '../../nginx-conf/write';
import type { Translation } from '../model';
import { literally } from '../patterns';
import { onlyIf } from '../print';
import { levelsAt, type Host } from './host';
import { mappingFor, pathFor, type Mapping } from './mappings';
import type { Rule } from './rules';
import { verdictOn } from './scope';
import { named, type Section } from './sections';

const ROLES = [
  ['header', /^headername$/],
  ['readme', /^readmename$/],
] as const;

/** Adds them to the settings, and returns the lines for those that depend on the directory. */
export function translateDocuments(
  settings: Translation,
  levels: Section[],
  rules: Rule[],
  spot: Mapping,
  host: Host,
): string[] {
  return ROLES.flatMap(([role, directive]) => {
    const statement = named(levels, directive).at(-1);
    const name = statement?.args.at(0);
    if (!statement || name === undefined) return [];
    if (rules.some(({ stopsWelcome }) => stopsWelcome?.(baseName(name)))) {
      host.notes.dropped(statement, 'a rule may refuse that file, so it is not shown');
      return [];
    }
    if (!name.includes('/')) {
      settings.add(role, name.includes('.') ? [name] : [`${name}.html`, `${name}.txt`, name], statement);
      return [];
    }

    const uri = withoutDotSegments(name.startsWith('/') ? name : spot.uri + name);
    const path = pathFor(host.mappings, uri);
    const access = verdictOn(levelsAt(host, { uri, path })).lines.join();
    if (!['', verdictOn(levels).lines.join()].includes(access)) {
      host.notes.dropped(statement, 'that file has other access rules than the listing, so it is not shown');
    } else if (name.startsWith('/')) {
      if (path !== undefined) settings.add(role, [path], statement);
      else host.notes.dropped(statement, `this is a URI; set $autols_${role} to the path of its file`);
    } else if (/^(?:\.\.?\/)*(?:\w[\w .-]*\/)*\.?\w[\w .-]*$/.test(name)) {
      return relativeLines(role, name, spot, host);
    } else {
      host.notes.dropped(statement, `set $autols_${role} to the path of its file`);
    }
    return [];
  });
}

/** The setting takes a name or an absolute path, so nginx has to work out the path for each directory. */
function relativeLines(role: string, name: string, spot: Mapping, { mappings }: Host): string[] {
  const ups = name.split('/').filter((step) => step === '..').length;
  const top = mappingFor(mappings, spot.uri)?.uri ?? '/';
  // The pattern keeps the path inside the alias, and keeps out the quotes that would end it within the setting.
  const directories = `^${top.includes('*') ? '/' : literally(top)}([^/'"]+/){${ups},}\\z`;
  const lines = [
    `set $${role}_path "";`,
    onlyIf('$uri', '~', directories, `set $${role}_path ${quote(`\${request_filename}${name}`)}`),
    `if (-f $${role}_path) { set $autols_${role} "'$${role}_path'"; }`,
  ];
  // From the top of an alias, `..` leads into another directory than its parent on the disk.
  const outside = spot.uri === top && top !== '/' && ups > 0 && pathFor(mappings, withoutDotSegments(top + name));
  if (outside && /^[\w./-]+$/.test(outside) && tryStat(outside))
    lines.push(`if ($uri = ${quote(top)}) { set $autols_${role} ${outside}; }`);
  return lines;
}
