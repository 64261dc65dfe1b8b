import { tryStat } from '../disk/read';
import { select } from '../engine/arrays';
import { located, refusal } from '../fault';
import type { Job } from '../job';
import { inBatches } from '../pace';
import { rulesTaking } from '../rules/assign';
import { rulesFor } from '../rules/load';
import type { Rules } from '../rules/model';
import { addUnder, emptyContents } from '../scan/entries';
import type { Contents, Directory } from '../scan/model';
import { scan } from '../scan/scan';
import { someOf } from '../text/listed';
import { baseName } from '../text/paths';
import { visibleContents } from '../visibility/decision';
import { walk } from './walk';

/** What a directory offers to every output: its visible entries, narrowed by its RULES. */
export interface Offer {
  directory: Directory;
  /** Hidden entries included, for finding a README or a file of descriptions. */
  all: Contents;
  contents: Contents;
  rules?: Rules;
  /** Visible files that no rule takes. */
  unmatched: string[];
}

export async function offerOf(job: Job, directory: Directory, all: Contents): Promise<Offer> {
  const visible = await visibleContents(job, directory, all);
  const rules = rulesFor(job, directory, all);
  const offer: Offer = { directory, all, contents: visible, unmatched: [] };
  return rules ? applyRules(job, rules, offer) : offer;
}

/** The `read` of a walk. */
export async function offeredIn(job: Job, directory: Directory): Promise<Contents> {
  const all = await scan(job, directory);
  const offer = await offerOf(job, directory, all);
  return offer.contents;
}

async function applyRules(job: Job, rules: Rules, offer: Offer): Promise<Offer> {
  const { directory, unmatched } = offer;
  const candidates = await candidatesFor(job, rules, offer);
  const contents: Contents = { directories: [], files: [], known: candidates.known, measures: offer.all.measures };
  await inBatches(
    job.pace,
    candidates.files,
    (batch) => {
      for (const name of batch) {
        const taking = rulesTaking(rules, name);
        if (taking.length === 0) unmatched.push(name);
        else if (taking[0].kind === 'list') contents.files.push(name);
        else
          job.trace?.push(`hidden: ${directory.uri}${name} (ignored at line ${taking[0].position.line} of the rules)`);
      }
    },
    256,
  );
  for (const name of job.trace ? unmatched : []) job.trace?.push(`hidden: ${directory.uri}${name} (no rule takes it)`);
  return { directory, all: offer.all, contents, rules, unmatched };
}

/** The files that rules choose from: no directories, and not the RULES file itself. */
export async function candidatesFor(job: Job, rules: Rules, { directory, contents }: Offer): Promise<Contents> {
  const rulesName = baseName(rules.path).toLowerCase();
  const isNamed = !job.settings.rules.startsWith('/');
  const isRulesFile = (inside: Directory, name: string): boolean =>
    name.toLowerCase() === rulesName && (isNamed || tryStat(inside.path + name)?.ino === tryStat(rules.path)?.ino);

  const candidates = emptyContents();
  const visit = (inside: Directory, prefix: string, found: Contents): void => {
    const files = select(found.files, (name) => !isRulesFile(inside, name));
    addUnder(candidates, prefix, { directories: [], files, known: found.known });
  };
  const read = async (below: Directory): Promise<Contents> => {
    // A subdirectory's own RULES come first. One file for all directories is applied once, from here.
    if (isNamed) return offeredIn(job, below);
    const all = await scan(job, below);
    return visibleContents(job, below, all);
  };
  if (!rules.isRecursive) visit(directory, '', contents);
  const gaps = rules.isRecursive ? await walk(job, directory, contents, { read, visit }) : [];
  const limit = gaps.find((gap) => gap.isLimit);
  if (limit) throw refusal(403, `The files of this page cannot be gathered: the tree passes ${limit.reason}.`);
  return candidates;
}

/** Logs what the author of the RULES file should know. */
export function reportRules(job: Job, { rules, unmatched, directory }: Offer): void {
  if (!rules) return;
  for (const { message, position } of rules.warnings.slice(0, 20)) job.warn(located(message, position));
  if (rules.warnings.length > 20)
    job.warn(`${rules.path}: ${rules.warnings.length - 20} more warnings; "autols check" shows all`);
  if (unmatched.length > 0)
    job.warn(`${rules.path}: no rule takes these files in ${directory.uri}: ${someOf(unmatched)}`);
}
