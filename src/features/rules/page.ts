import { translate, type Translations } from '../../config/language/translations';
import type { Rows } from '../../listing/model/entries';
import type { Job } from '../../listing/model/job';
import type { ReleasePage } from '../../listing/model/listing';
import { dictionary } from '../../platform/engine/arrays';
import { withPosition, messageOf } from '../../platform/errors';
import { escapeAttribute } from '../../platform/text/escaping/escape';
import { formatSize } from '../../platform/text/formatting/size';
import { RELEASE_SCRIPT, RELEASE_STYLE } from './assets.baked';
import { rulesTaking } from './assign';
import { listOf, type Files } from './lines';
import { listHtml } from './list-html';
import { MAX_PRINTFILE_SIZE, readPrintFile } from './load';
import type { Rule, Rules } from './model';
import { parseSwitch } from './options';
import { buttonBarHtml, isSection, levelOf, sectionOpening } from './sections-html';

/** On a release page, on the built-in engine. */
const MEMORY_PER_FILE = 4500;
const SCRIPT_PHRASES = ['more', 'copy', 'copy-checksum', 'copied'];

export async function releasePage(job: Job, parsed: Rules, batches: Rows[]): Promise<ReleasePage> {
  const { rules } = parsed;
  const lists = await renderLists(job, parsed, batches);
  const pieces: string[] = [];
  const openLevels: number[] = [];
  const anchors = dictionary<boolean>();
  const closeDownTo = (level: number): void => {
    for (; openLevels[openLevels.length - 1] >= level; openLevels.pop()) pieces.push('</div>\n');
  };
  let hasEnded = false;
  const end = (): void => {
    closeDownTo(0);
    if (!hasEnded) pieces.push(`<script${wordsForScript(job.translations)}>${RELEASE_SCRIPT}</script>\n`);
    hasEnded = true;
  };

  const printFile = filePrinter(job, parsed);
  let isWholePage = false;
  rules.forEach((rule, index) => {
    if (rule.kind === 'print' || rule.kind === 'printfile') {
      const text = rule.kind === 'print' ? `${rule.argument}\n` : printFile(rule);
      isWholePage ||= /<(?:!doctype|html|head|body)[\s>]/i.test(text);
      // A footer that ends the page is part of no section, and nothing may follow it.
      const pageEnd = text.search(/<\/(?:body|html)\s*>/i);
      if (pageEnd >= 0) closeDownTo(0);
      pieces.push(pageEnd < 0 ? text : text.slice(0, pageEnd));
      if (pageEnd >= 0) {
        end();
        pieces.push(text.slice(pageEnd));
      }
    } else if (isSection(rule)) {
      closeDownTo(levelOf(rule));
      openLevels.push(levelOf(rule));
      pieces.push(sectionOpening(rule, anchors));
    } else if (rule.kind === 'buttonbar') {
      if (isSwitchedOn(rule))
        pieces.push(buttonBarHtml(rule, rules.filter(isSection), lists.hasOlder, job.translations));
    } else {
      pieces.push(lists.html[index]);
    }
  });
  end();
  return { html: pieces.join(''), style: RELEASE_STYLE, isWholePage };
}

function wordsForScript(translations: Translations): string {
  return SCRIPT_PHRASES.map((key) => ` data-${key}="${escapeAttribute(translate(translations, key))}"`).join('');
}

function isSwitchedOn(bar: Rule): boolean {
  try {
    return parseSwitch(bar.argument);
  } catch {
    return true;
  }
}

/** The markup of each rule that lists files, by the rule's index. */
async function renderLists(job: Job, parsed: Rules, batches: Rows[]): Promise<{ html: string[]; hasOlder: boolean }> {
  const filesOf = parsed.rules.map((): Files => ({ names: [], times: [] }));
  await job.scheduler.reserveMemory(batches.reduce((count, rows) => count + rows.names.length, 0) * MEMORY_PER_FILE);
  const checksums = dictionary<string>();
  for (const { names, times, annotations } of batches) {
    for (let row = 0; row < names.length; row++) {
      if (annotations?.checksums) checksums[names[row]] = annotations.checksums[row];
      for (const rule of rulesTaking(parsed, names[row])) {
        const files = filesOf[parsed.rules.indexOf(rule)];
        files.names.push(names[row]);
        files.times.push(times[row]);
      }
      if (row % 64 === 0 && job.scheduler.isYieldDue()) await job.scheduler.yieldIfDue();
    }
  }
  const lists = { html: parsed.rules.map(() => ''), hasOlder: false };
  for (let index = 0; index < filesOf.length; index++) {
    const { kind, options } = parsed.rules[index];
    if (kind !== 'list' || filesOf[index].names.length === 0) continue;
    const ordered = await listOf(job.scheduler, filesOf[index], options);
    const list = await listHtml(job, ordered, options, checksums);
    lists.html[index] = list.html;
    lists.hasOlder ||= list.hasOlder;
  }
  return lists;
}

function filePrinter(job: Job, rules: Rules): (rule: Rule) => string {
  let printed = 0;
  return (rule) => {
    try {
      const text = printed <= MAX_PRINTFILE_SIZE ? readPrintFile(rules, rule.argument, job) : '';
      printed += text.length;
      if (printed > MAX_PRINTFILE_SIZE)
        throw new Error(`printed files are limited to ${formatSize(MAX_PRINTFILE_SIZE)} in all`);
      return text;
    } catch (error) {
      job.warn(withPosition(`printfile ${rule.argument}: ${messageOf(error)}`, rule.position));
      return '';
    }
  };
}
