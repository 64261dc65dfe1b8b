// Any .htaccess in the tree may close a directory, and nginx will not read it.
import { tryStat } from '../../../../platform/disk/read';
import { isFault, located } from '../../../../platform/fault';
import { fromSegments, segmentsOf, withSlash } from '../../../../platform/text/paths';
import { directoriesUnder } from '../../directories';
import { readInput } from '../../input';
import type { Statement } from '../model';
import { hasAccessRules } from './access';
import { named, parseApache, sectionOf, type Section } from './parse';

/** The `AllowOverride` that holds for a directory, unless that is None. */
export type OverrideAt = (path: string) => Statement | undefined;

/** Those in, above and below the directories, each as a <Directory> section. */
export function accessFilesFor(tops: string[], name: string, overrideAt: OverrideAt): Section[] {
  const found = new Map<string, Section>();
  const look = (path: string, isSeen: boolean): void => {
    const override = overrideAt(path);
    if (!override || found.has(path)) return;
    const section = sectionOf({ name: 'Directory', args: [path], position: override.position });
    if (!isSeen)
      section.doubts.push({ statement: override, reason: `${path} cannot be searched for ${name} files from here` });
    if (!isSeen || tryStat(path + name)) found.set(path, isSeen ? read(path + name, section, override) : section);
  };
  const open = tops.filter(overrideAt).map(withSlash);
  for (const top of open.filter((path) => !open.some((other) => other !== path && path.startsWith(other)))) {
    const steps = segmentsOf(top);
    steps.forEach((_, depth) => look(fromSegments(steps.slice(0, depth)), true));
    for (const { path, names } of directoriesUnder(top, true)) look(path, names !== undefined);
  }
  return [...found.values()];
}

/** Apache answers 500 for a file that it cannot read, or that says what it may not. */
function read(file: string, blank: Section, override: Statement): Section {
  const doubting = (reason: string): Section => ({ ...blank, doubts: [{ statement: override, reason }] });
  try {
    const section = { ...parseApache(file, readInput(file)), name: blank.name, args: blank.args };
    const allows = (kinds: RegExp): boolean => override.args.some((word) => /^all$/i.test(word) || kinds.test(word));
    const isAllowed =
      (!hasAccessRules(section) || allows(named([section], /^require$/).length > 0 ? /^authconfig$/i : /^limit$/i)) &&
      (named([section], /^options$/).length === 0 || allows(/^options/i));
    return isAllowed ? section : doubting(`${file} says what this does not allow`);
  } catch (error) {
    if (!isFault(error)) throw error;
    return doubting(located(error.message, error.position));
  }
}
