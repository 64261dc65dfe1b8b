// The `.autols` files that hold for a directory: its own, and those above it up to the top of the tree.
import { chooseTranslations } from '../../config/language/choose';
import { currentTracking } from '../../platform/disk/dependencies';
import { tryLstat, tryRealPath } from '../../platform/disk/tracked';
import { appendAll, concatAll, dictionary, type Dictionary } from '../../platform/engine/arrays';
import { withPosition } from '../../platform/errors';
import { directoryOf, withSlash } from '../../platform/text/parsing/paths';
import type { Directory } from '../model/entries';
import type { Job } from '../model/job';
import type { OverridesLevel } from '../model/overrides';
import { countReading, forEachWithPauses } from './effort';
import { readOverrides } from './file';
import { memoryFor, noAmounts, passedLimit } from './limits';
import { OVERRIDES_FILE } from './syntax';

const MAX_WARNINGS = 20;

function knownChains({ shared }: Job): Dictionary<OverridesLevel[]> {
  const tracking = currentTracking();
  if (!shared.chains || shared.chains.tracking !== tracking) shared.chains = { tracking, byPath: dictionary() };
  return shared.chains.byPath;
}

/** Gives the directories down to `path` whose files have not been looked for yet, outermost first. */
function unreadDirectories(job: Job, path: string): string[] {
  const { root, top } = job;
  const chains = knownChains(job);
  const start = [top.path, top.realPath, root.realPath].find((above) => path.startsWith(above));
  const unread: string[] = [];
  if (start === undefined) return unread;
  for (let step = path; step.length >= start.length && !chains[step]; step = directoryOf(step.slice(0, -1))) {
    unread.push(step);
    if (step === start) break;
  }
  return unread.reverse();
}

function readLevel(job: Job, path: string): void {
  const chains = knownChains(job);
  chains[path] ??= extended(job, chains[directoryOf(path.slice(0, -1))] ?? [], path);
}

/** Outermost first. `path` ends in a slash. */
export function chainAt(job: Job, path: string): OverridesLevel[] {
  const chains = knownChains(job);
  if (!chains[path]) for (const step of unreadDirectories(job, path)) readLevel(job, step);
  return chains[path] ?? [];
}

/** Reads with pauses what `chainAt` would otherwise have to read in one go. */
export function readChainAhead(job: Job, { path, realPath }: Directory): Promise<void> {
  const unread = unreadDirectories(job, path);
  if (realPath !== path) appendAll(unread, unreadDirectories(job, realPath));
  return forEachWithPauses(job, unread, (step) => readLevel(job, step));
}

function extended(job: Job, chain: OverridesLevel[], path: string): OverridesLevel[] {
  const { settings, operator = settings, top } = job;
  const above = chain.length > 0 ? chain[chain.length - 1].amounts : undefined;
  // The file that passed a limit has hidden everything below it, if files may hide, and has said so.
  if ((above && passedLimit(above)) || !tryLstat(path + OVERRIDES_FILE)) return chain;
  const realPath = withSlash(tryRealPath(path) ?? '');
  if (!realPath.startsWith(top.realPath)) return chain;

  countReading(job, 0);
  const amounts = Object.assign(noAmounts(), above);
  const own = readOverrides(realPath + OVERRIDES_FILE, operator, amounts);
  countReading(job, memoryFor(amounts) - (above ? memoryFor(above) : 0));
  return own ? [...chain, Object.assign(own, { path, amounts })] : chain;
}

/** The job as it is for one directory's own page. Hiding is not in it, as that holds for every walk too. */
export function withOverrides(job: Job, directory: Directory): Job {
  const operator = job.operator ?? job.settings;
  const chain = operator.overrides.length > 0 ? chainAt(job, directory.path) : [];
  if (chain.length === 0) return job;
  const settings = Object.assign({}, operator);
  for (const { values, warnings } of chain) {
    const { descriptions, icons } = settings;
    Object.assign(settings, values, {
      hide: operator.hide,
      descriptions: values.descriptions ? concatAll(values.descriptions, descriptions) : descriptions,
      icons: values.icons ? concatAll(values.icons, icons) : icons,
    });
    // Once for each build or request.
    const all = warnings.splice(0);
    for (const { message, position } of all.slice(0, MAX_WARNINGS)) job.warn(withPosition(message, position));
    if (all.length > MAX_WARNINGS)
      job.warn(`${all[0].position.file}: ${all.length - MAX_WARNINGS} more warnings; "autols check" shows all`);
  }
  const translations =
    settings.language === operator.language
      ? job.translations
      : chooseTranslations(settings.language, settings.languagePath, '');
  return Object.assign({}, job, { settings, operator, translations });
}
