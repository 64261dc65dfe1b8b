// Finds and combines the `.autols` files that apply to a directory. Such a file overrides settings for its own
// directory and all below it, as far as `$autols_overrides` allows.
//
// The files that apply to a directory are its "chain": one for each directory from the job's top down that has a file,
// outermost first. A chain is built by extending that of the parent, and is kept on the job, so a walk reads each file
// once. A file further down replaces the values of those above it, except that descriptions and icons add up. `hide`
// lines add up too, but visibility/overridden.ts applies those.
//
// Anyone who can upload may have written these files, so there are three kinds of limits: on one file (syntax.ts), on
// one chain (limits.ts), and on the work of one request (listing/overrides/work-budget.ts).
import { chooseTranslations } from '../../config/language/choose';
import { currentTracking } from '../../platform/disk/dependencies';
import { tryLstat, tryRealPath } from '../../platform/disk/tracked';
import { appendAll, concatAll, dictionary, type Dictionary } from '../../platform/engine/arrays';
import { withPosition } from '../../platform/errors';
import { directoryOf, withSlash } from '../../platform/text/parsing/paths';
import type { Directory } from '../model/entries';
import type { Job } from '../model/job';
import type { OverridesLevel } from '../model/overrides';
import { chargeReading, forEachWithPauses } from './work-budget';
import { readOverrides } from './file';
import { estimateMemory, emptyTotals, exceededLimit } from './limits';
import { OVERRIDES_FILE } from './syntax';

/** The most warnings that are logged for one file. */
const MAX_WARNINGS = 20;

/**
 * Returns the chains that the job has read, by directory path. They are forgotten whenever the tracking of dependencies
 * moves to another page or cached fragment. The files are then read again, so that they become dependencies of that one
 * too.
 */
function cachedChains({ shared }: Job): Dictionary<OverridesLevel[]> {
  const tracking = currentTracking();
  if (!shared.chains || shared.chains.tracking !== tracking) shared.chains = { tracking, byPath: dictionary() };
  return shared.chains.byPath;
}

/**
 * Returns the directories down to `path` in which no file has been looked for yet, outermost first. It returns none for
 * a path outside the tree.
 */
function unreadDirectories(job: Job, path: string): string[] {
  const { root, top } = job;
  const chains = cachedChains(job);
  const start = [top.path, top.realPath, root.realPath].find((above) => path.startsWith(above));
  const unread: string[] = [];
  if (start === undefined) return unread;
  for (
    let ancestor = path;
    ancestor.length >= start.length && !chains[ancestor];
    ancestor = directoryOf(ancestor.slice(0, -1))
  ) {
    unread.push(ancestor);
    if (ancestor === start) break;
  }
  return unread.reverse();
}

/** Works out the chain of one directory. That of its parent must have been worked out before. */
function readLevel(job: Job, path: string): void {
  const chains = cachedChains(job);
  chains[path] ??= extendChain(job, chains[directoryOf(path.slice(0, -1))] ?? [], path);
}

/** Returns the chain of the directory at `path`, which ends in a slash. It reads any unread files without pausing. */
export function chainAt(job: Job, path: string): OverridesLevel[] {
  'use lazy';
  const chains = cachedChains(job);
  if (!chains[path]) for (const ancestor of unreadDirectories(job, path)) readLevel(job, ancestor);
  return chains[path] ?? [];
}

/** Reads a directory's chain with pauses, for both its path and its real path, so that `chainAt` finds it ready. */
export function readChainAhead(job: Job, { path, realPath }: Directory): Promise<void> {
  'use lazy';
  const unread = unreadDirectories(job, path);
  if (realPath !== path) appendAll(unread, unreadDirectories(job, realPath));
  return forEachWithPauses(job, unread, (ancestor) => readLevel(job, ancestor));
}

/** Returns the parent's `chain` with the `.autols` file of the directory at `path` added, if there is one to use. */
function extendChain(job: Job, chain: OverridesLevel[], path: string): OverridesLevel[] {
  const { settings, locationSettings = settings, top } = job;
  const above = chain.length > 0 ? chain[chain.length - 1].totals : undefined;
  // Once a file has exceeded a limit of the chain, those below it are not read. That file has caused a warning, and has
  // hidden everything below it if `hide` is allowed.
  if ((above && exceededLimit(above)) || !tryLstat(path + OVERRIDES_FILE)) return chain;
  const realPath = withSlash(tryRealPath(path) ?? '');
  // A file that a symlink has led to outside the top is ignored.
  if (!realPath.startsWith(top.realPath)) return chain;

  chargeReading(job, 0);
  const totals = Object.assign(emptyTotals(), above);
  const own = readOverrides(realPath + OVERRIDES_FILE, locationSettings, totals);
  chargeReading(job, estimateMemory(totals) - (above ? estimateMemory(above) : 0));
  return own ? [...chain, Object.assign(own, { path, totals })] : chain;
}

/**
 * Returns a copy of the job with the settings and language that the `.autols` files give one directory's page, or the
 * job itself if there are no such files. `hide` lines are not merged into the settings, because they must also apply in
 * each directory of a walk; the visibility decision reads them from the chain.
 */
export function withOverrides(job: Job, directory: Directory): Job {
  'use lazy';
  const locationSettings = job.locationSettings ?? job.settings;
  const chain = locationSettings.overrides.length > 0 ? chainAt(job, directory.path) : [];
  if (chain.length === 0) return job;
  const settings = Object.assign({}, locationSettings);
  for (const { values, warnings } of chain) {
    const { descriptions, icons } = settings;
    Object.assign(settings, values, {
      hide: locationSettings.hide,
      descriptions: values.descriptions ? concatAll(values.descriptions, descriptions) : descriptions,
      icons: values.icons ? concatAll(values.icons, icons) : icons,
    });
    // The warnings are removed as they are logged, so that a build or request does not repeat them for each directory.
    const all = warnings.splice(0);
    for (const { message, position } of all.slice(0, MAX_WARNINGS)) job.warn(withPosition(message, position));
    if (all.length > MAX_WARNINGS)
      job.warn(`${all[0].position.file}: ${all.length - MAX_WARNINGS} more warnings; "autols check" shows all`);
  }
  const translations =
    settings.language === locationSettings.language
      ? job.translations
      : chooseTranslations(settings.language, settings.languagePath, '');
  return Object.assign({}, job, { settings, locationSettings, translations });
}
