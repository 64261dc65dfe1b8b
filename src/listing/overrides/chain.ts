// The `.autols` files that hold for a directory: its own, and those above it up to the top of the tree.
import { chooseWords } from '../../config/language/choose';
import { currentEvidence } from '../../platform/disk/evidence';
import { tryRealPath } from '../../platform/disk/read';
import { dictionary, type Dictionary } from '../../platform/engine/arrays';
import { located } from '../../platform/fault';
import { directoryOf, withSlash } from '../../platform/text/paths';
import type { Directory } from '../model/entries';
import type { Job } from '../model/job';
import { readOverrides, type Overrides } from './file';
import { OVERRIDES_FILE } from './syntax';

const MAX_WARNINGS = 20;

export interface Link extends Overrides {
  /** Of its directory, as the chain was asked for. */
  path: string;
}

/** What is noted for one stored part cannot stand for another, so that starts afresh. */
let memory: { root: Directory; evidence: unknown; chains: Dictionary<Link[]> } | undefined;

/** Outermost first. `path` ends in a slash. */
export function chainAt(job: Job, path: string): Link[] {
  const { root, top } = job;
  if (memory?.root !== root || memory.evidence !== currentEvidence())
    memory = { root, evidence: currentEvidence(), chains: dictionary() };
  const { chains } = memory;
  const start = [top.path, top.realPath, root.realPath].find((above) => path.startsWith(above));
  if (start === undefined) return [];
  const known = chains[path] ?? chains[directoryOf(path.slice(0, -1))];
  let chain = known ?? [];
  if (chains[path]) return chain;
  for (let end = known ? path.length : start.length; end > 0; end = path.indexOf('/', end) + 1) {
    const step = path.slice(0, end);
    chain = chains[step] ??= extended(job, chain, step);
  }
  return chain;
}

function extended({ settings, operator = settings, top }: Job, chain: Link[], path: string): Link[] {
  const realPath = withSlash(tryRealPath(path) ?? '');
  const own = realPath.startsWith(top.realPath) ? readOverrides(realPath + OVERRIDES_FILE, operator) : undefined;
  return own ? [...chain, Object.assign(own, { path })] : chain;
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
      descriptions: [...(values.descriptions ?? []), ...descriptions],
      icons: [...(values.icons ?? []), ...icons],
    });
    // Once for each build or request.
    const all = warnings.splice(0);
    for (const { message, position } of all.slice(0, MAX_WARNINGS)) job.warn(located(message, position));
    if (all.length > MAX_WARNINGS)
      job.warn(`${all[0].position.file}: ${all.length - MAX_WARNINGS} more warnings; "autols check" shows all`);
  }
  const words =
    settings.language === operator.language ? job.words : chooseWords(settings.language, settings.languagePath, '');
  return Object.assign({}, job, { settings, operator, words });
}
