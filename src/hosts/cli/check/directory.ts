// Checks the RULES files of a directory that was named on the command line.
import { resolve } from 'node:path';
import type { Settings } from '../../../config/settings/table';
import { rulesTaking } from '../../../features/rules/assign';
import { rulesFor } from '../../../features/rules/load';
import { candidatesFor } from '../../../features/rules/apply';
import { scan } from '../../../listing/scan/scan';
import { visibleContents } from '../../../listing/visibility/decision';
import { isAppError } from '../../../platform/errors';
import { oneLine } from '../../../platform/text/escaping/escape';
import { jobIn } from '../job';
import { checkRulesFile, problemsOfRules } from './files';
import type { Problem } from './problems';

const DEFAULT_RULES = 'RULES';

/** Checks the syntax of the RULES file among `names`, if there is one, in a directory further down. */
export function checkRulesBelow(path: string, names: string[], settings: Settings): Problem[] {
  const name = settings.rules || DEFAULT_RULES;
  return names.includes(name) ? checkRulesFile(resolve(path, name)) : [];
}

/** Prints the rule that takes each file, and returns what is wrong with the rules. */
export async function checkDirectory(path: string, settings: Settings): Promise<Problem[]> {
  const job = { ...jobIn(path, { ...settings, rules: settings.rules || DEFAULT_RULES }), trace: [] as string[] };
  const directory = job.root;
  try {
    const all = await scan(job, directory);
    const rules = rulesFor(job, directory, all);
    if (!rules) return settings.rules === '' ? [] : [{ message: `${path} has no ${settings.rules} file (--rules)` }];
    const contents = await visibleContents(job, directory, all);
    const { files } = await candidatesFor(job, rules, { directory, all, contents });

    const width = Math.min(
      60,
      files.reduce((widest, name) => Math.max(widest, name.length), 0),
    );
    const unmatched: string[] = [];
    for (const name of files.sort()) {
      const taking = rulesTaking(rules, name).map(
        (rule) => `line ${rule.position.line}: ${rule.kind} ${rule.argument}`,
      );
      if (taking.length === 0) unmatched.push(name);
      console.log(oneLine(`${name.padEnd(width)}  ${taking.join('; ') || 'no rule'}`));
    }
    for (const remark of job.trace) console.log(oneLine(remark));
    const untaken = unmatched.map((name) => ({ message: `no rule takes ${name}, so it is not shown`, isHint: true }));
    return [...problemsOfRules(rules), ...untaken];
  } catch (error) {
    if (isAppError(error)) return [{ message: error.message }];
    throw error;
  }
}
