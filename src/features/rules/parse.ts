// Parses the text of a RULES file. A line that starts in the first column is a rule: a keyword and its argument. An
// indented line is an option of the rule above it, and `global` sets an option for all later rules.
import { textBefore } from '../../platform/engine/strings';
import { messageOf, type Position } from '../../platform/errors';
import { ANY_SPACE } from '../../platform/text/encoding/decode';
import { hasWildcard } from '../../platform/text/matching/glob';
import { compileSource, portableSource } from '../../platform/text/matching/regex';
import { didYouMean, nearestWord } from '../../platform/text/matching/spelling';
import type { Options, Rule, Rules } from './model';
import { setOption } from './options';

const KINDS = ['print', 'printfile', 'list', 'ignore', 'name', 'buttonbar'] as const;

interface Line {
  /** The first word of the line, in lower case. */
  keyword: string;
  argument: string;
  position: Position;
  argumentPosition: Position;
}

/** Never throws. What cannot be used becomes a warning, and in doubt files are hidden rather than shown. */
export function parseRules(path: string, source: string): Rules {
  const parsed: Rules = { path, rules: [], isRecursive: false, warnings: [] };
  const globals: Options = {};
  const warn = (message: string, position: Position): void => {
    parsed.warnings.push({ message, position });
  };
  const trySetOption = (options: Options, kind: Rule['kind'] | 'global', line: Line): void => {
    try {
      setOption(options, kind, line.keyword, line.argument);
    } catch (error) {
      warn(`option "${line.keyword}": ${messageOf(error)}`, line.position);
    }
  };
  const ruleFrom = (line: Line, kind: Rule['kind']): Rule => ({
    kind,
    argument: line.argument,
    position: line.position,
    options: Object.assign({}, globals, kind === 'heading' ? { level: undefined } : {}),
    headingLevel: kind === 'heading' ? Number(line.keyword[1]) : undefined,
    pattern: kind === 'list' || kind === 'ignore' ? readPattern(line, kind, warn) : undefined,
  });

  /** The rule that an indented line belongs to. */
  let ruleAbove: Rule | undefined;
  source.split('\n').forEach((text, index) => {
    const line = readLine(text, { file: path, line: index + 1, column: 1 });
    if (!line) return;
    const { keyword, position } = line;
    const isIndented = position.column > 1;

    // A misspelt or indented `ignore` still counts, because dropping it would show the files that it was to hide.
    if (nearestWord(keyword, ['ignore']) && (isIndented || keyword !== 'ignore')) {
      warn(`"${keyword}" is taken as an ignore rule, which is written "ignore" at the start of a line`, position);
      // An indented one was meant to narrow the rule above, so it has to come before that rule.
      parsed.rules.splice(
        isIndented && ruleAbove ? parsed.rules.indexOf(ruleAbove) : parsed.rules.length,
        0,
        ruleFrom(line, 'ignore'),
      );
      if (!isIndented) ruleAbove = undefined;
    } else if (isIndented) {
      if (ruleAbove) trySetOption(ruleAbove.options, ruleAbove.kind, line);
      else warn(`"${keyword}" is indented like an option, but no rule above takes it`, position);
    } else {
      const kind = /^h[1-9]$/.test(keyword) ? 'heading' : KINDS.find((known) => known === keyword);
      const option = keyword === 'global' ? readLine(line.argument, line.argumentPosition) : undefined;
      ruleAbove = kind && ruleFrom(line, kind);
      if (ruleAbove) parsed.rules.push(ruleAbove);
      else if (option) trySetOption(globals, 'global', option);
      else if (keyword === 'global') warn('"global" needs an option and its value', position);
      else warn(`unknown rule "${keyword}"${didYouMean(keyword, [...KINDS, 'global'])}`, position);
    }
  });
  parsed.isRecursive = globals.recursive === true;
  return parsed;
}

/** Splits a line into keyword and argument. Returns undefined for a blank line or a comment. */
function readLine(text: string, start: Position): Line | undefined {
  const content = text.trim();
  if (content === '' || content[0] === '#') return undefined;
  const keyword = textBefore(content, ANY_SPACE);
  const argument = content.slice(keyword.length).trim();
  const column = start.column + text.indexOf(content);
  const at = (offset: number): Position => ({ file: start.file, line: start.line, column: column + offset });
  return {
    keyword: keyword.toLowerCase(),
    argument,
    position: at(0),
    argumentPosition: at(content.length - argument.length),
  };
}

/**
 * Reads a pattern as a regular expression or, failing that, as a glob. If it is neither, a `list` takes no file and an
 * `ignore` takes them all.
 */
function readPattern(
  line: Line,
  kind: 'list' | 'ignore',
  warn: (message: string, at: Position) => void,
): Rule['pattern'] {
  const pattern = line.argument;
  const isIgnore = kind === 'ignore';
  try {
    if (pattern === '') throw new Error('it is empty');
    const source = portableSource(pattern);
    compileSource(source);
    return { source };
  } catch (error) {
    const problem = `bad pattern "${pattern}": ${messageOf(error)}`;
    // A glob with spaces is not accepted: it is more likely several patterns, which as one would ignore nothing.
    if (hasWildcard(pattern) && /^(?:[^\\()|^$+{}[\],\s]|\[[^\]]+\])+$/.test(pattern)) {
      warn(`${problem}; it is taken as a glob`, line.argumentPosition);
      return { glob: pattern };
    }
    warn(`${problem}; ${isIgnore ? 'no later list offers any file' : 'this list stays empty'}`, line.argumentPosition);
    return { always: isIgnore };
  }
}
