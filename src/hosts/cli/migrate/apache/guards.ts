// Sections that apply to only some requests of a location, such as <Files> and <DirectoryMatch>. One that may be
// stricter than the location refuses all that it covers.
import { hasWildcard } from '../../../../platform/text/matching/glob';
import { segmentsOf } from '../../../../platform/text/parsing/paths';
import { NO_HANDLER } from '../access';
import type { Notes } from '../notes';
import { literally, onNameAlone, regexOfGlob, withAnchors } from '../patterns';
import { accessRulesIn, isNoStricter } from './access';
import { outcomesOf } from './conditions';
import { diversionsBy } from './diversions';
import { hasPath, isPlain, USER_URI } from './host';
import type { Mapping } from './mappings';
import { linkRuleOf, optionsOf } from './options';
import { REWRITING } from './rewrites';
import {
  asInApache,
  forWelcomeFile,
  hasAlternatives,
  matching,
  mayMatch,
  REFUSE,
  STOP_LISTING,
  type Rule,
  type Tests,
} from './rules';
import { decisiveIn, doubtsIn, hasHandler, SELECTIVE, verdictOn } from './scope';
import { isCertain, isNamed, named, regexOf, textOf, WRITE_THE_RULE, type Doubt, type Section } from './sections';

/** Apache's stock configuration denies these, and they hold passwords. */
export const STOCK_GUARD: Rule = { when: [[matching('$uri', '/\\.ht')]], action: REFUSE };

/** The requests that a section covers. */
interface Selection extends Pick<Rule, 'when' | 'hides' | 'stopsWelcome'> {
  /** Why it covers more than the section did. */
  doubts: Doubt[];
}

interface Context {
  /** The sections that apply to the whole location, outermost first. */
  levels: Section[];
  spot: Mapping;
  notes: Notes;
}

/** The sections that may apply to a part of the location. */
export function selectiveSections({ levels, spot }: Omit<Context, 'notes'>): Section[] {
  // A server's section with a plain path has a location of its own, unless we cannot tell which URI leads to it.
  const knowsPath = spot.path !== undefined && spot.uri !== USER_URI;
  const hasLocation = (section: Section, parent: Section): boolean =>
    isPlain(section) && isNamed(parent, /^(?:virtualhost)?$/) && (knowsPath || isNamed(section, /^location$/));
  return levels
    .flatMap((level) => level.sections.filter((section) => !hasLocation(section, level)))
    .filter((section) => isNamed(section, SELECTIVE) && !levels.includes(section) && mayApplyBelow(section, spot));
}

export function guardsOf(context: Context): Rule[] {
  return selectiveSections(context).flatMap((section) => guardsOfSection(section, { when: [], doubts: [] }, context));
}

function mayApplyBelow(section: Section, { path }: Mapping): boolean {
  if (!isNamed(section, /^directory$/) || !hasPath(section) || path === undefined) return true;
  const [globs, steps] = [segmentsOf(section.args[0]), segmentsOf(path)];
  const fits = (step: string, index: number): boolean =>
    step === '*' || index >= globs.length || new RegExp(`^${regexOfGlob(globs[index])}$`).test(step);
  return steps.every(fits);
}

function guardsOfSection(section: Section, outer: Selection, context: Context): Rule[] {
  const selection = selectionOf(section, outer, context.spot);
  const refusal = refusalBy(section, selection, context);
  if (refusal) return /^(?:\.ht\*|\^\\\.ht)$/.test(textOf(section)) && isNamed(section, /^files/) ? [] : [refusal];

  const { when } = selection;
  const runsIncludes = optionsOf([...context.levels, section]).has('includes');
  const diversions = section.statements
    .flatMap((statement) => diversionsBy(statement, runsIncludes))
    .map((rule) => ({
      ...rule,
      when: [...when, ...rule.when],
      hides: undefined,
      doubts: [...selection.doubts, ...(rule.doubts ?? [])],
    }));
  const inner = section.sections.filter((candidate) => isNamed(candidate, SELECTIVE));
  return [
    ...listingGuards(section, selection, context),
    ...diversions,
    ...inner.flatMap((candidate) => guardsOfSection(candidate, selection, context)),
  ];
}

function refusalBy(section: Section, selection: Selection, { levels, notes }: Context): Rule | undefined {
  const closing = (reason: string, statement = section.statements.at(0) ?? section): Doubt[] => [
    { statement, reason, decision: WRITE_THE_RULE },
  ];
  const refuse = (doubts: Doubt[], covered: Partial<Selection> = selection): Rule => ({
    ...covered,
    when: selection.when,
    action: REFUSE,
    doubts: [...selection.doubts, ...doubts],
  });
  const unknown = doubtsIn(section);
  if (unknown.length > 0) return refuse(unknown);

  const all = [...levels, section];
  const outcomes = outcomesOf(all, decisiveIn(all));
  if (!outcomes?.every((outcome) => isNoStricter(outcome[levels.length], outcome.slice(0, -1)))) {
    const { lines, doubts } = verdictOn(all);
    // Apache merges <Location> last, so its rules may have lifted this one.
    const mayBeLifted = levels.some((level) => isNamed(level, /^location$/) && accessRulesIn(level).length > 0);
    if (doubts.length > 0 || (lines.join() === 'deny all;' && !mayBeLifted)) return refuse(doubts);
    return refuse(closing(`only a plain denial is translated in <${section.name}>`, section));
  }
  const rewrite = named([section], REWRITING).at(0);
  if (rewrite) return refuse(closing(`rewriting is not translated in <${section.name}>`, rewrite));
  if (linkRuleOf(all) === 'on' && linkRuleOf(levels) !== 'on' && named(levels, /^rewriteengine$/).length > 0)
    return refuse(closing('Apache may refuse rewriting where it follows no links', section));
  // Apache lists the files that a handler runs, so they are not hidden.
  const handler = named([section], /^sethandler$/).find(hasHandler);
  if (handler) return refuse(closing(NO_HANDLER, handler), {});

  if (accessRulesIn(section).length > 0 && verdictOn(all).lines.join() !== verdictOn(levels).lines.join())
    notes.dropped(section, 'what it covers keeps the stricter rules of its location');
  return undefined;
}

function listingGuards(section: Section, { when, doubts }: Selection, { levels, notes }: Context): Rule[] {
  const concealing = named([section], /^(?:directoryindex|indexignore)$/).at(0);
  if (concealing) {
    const reason = `${concealing.name} is translated only in <Directory> and <Location> with a plain path`;
    const decision = 'Give these directories a location of their own if they should list.';
    return [{ when, action: STOP_LISTING, doubts: [...doubts, { statement: concealing, reason, decision }] }];
  }
  if (named([section], /^(?:index.*|add(?:description|icon.*)|headername|readmename|errordocument)$/).length > 0)
    notes.dropped(section, 'listing directives are translated only in <Directory> and <Location> with a plain path');

  const options = named([section], /^options$/);
  if (!optionsOf(levels).has('indexes') && optionsOf([...levels, section]).has('indexes'))
    notes.dropped(section, 'listings are turned on only in <Directory> and <Location> with a plain path');
  const outcomes = outcomesOf([section], options);
  if (outcomes?.every((outcome) => optionsOf(outcome, ['indexes']).has('indexes'))) return [];
  if (!options.every(isCertain)) notes.guessed(section, 'its Options are taken to count, so it lists nothing');
  return [{ when, action: STOP_LISTING, doubts }];
}

function selectionOf(section: Section, outer: Selection, spot: Mapping): Selection {
  const written = section.args.at(0) ?? '';
  const regex = regexOf(section);
  const isReadable = isNamed(section, /^files/) ? section.args.length > 0 : regex !== undefined || hasPath(section);
  if (section.problem || !isReadable || isNamed(section, /^(?:if|else)/)) {
    const problem = section.problem ?? {
      reason: 'migrate cannot tell which requests this covers',
      decision: WRITE_THE_RULE,
    };
    return { when: outer.when, doubts: [...outer.doubts, { statement: section, ...problem }] };
  }
  const within = (variable: string, pattern: string): Tests => [
    ...outer.when,
    [matching(variable, asInApache(pattern))],
  ];

  if (isNamed(section, /^files/)) {
    const name = regex ?? `^${regexOfGlob(written)}$`;
    return {
      when: within('$uri', regex === undefined ? `/${regexOfGlob(written)}$` : onLastSegment(regex)),
      hides: outer.when.length === 0 ? onNameAlone(name, false) : undefined,
      stopsWelcome: (welcome) => (mayMatch(name, welcome) ? outer.when : undefined),
      doubts: outer.doubts,
    };
  }
  const isLocation = isNamed(section, /^location/);
  // A <Location> with a wildcard has to match the whole URI.
  const pattern =
    regex ??
    (isLocation && hasWildcard(written)
      ? `^${regexOfGlob(written)}$`
      : `^${regexOfGlob(written.replace(/\/$/, ''))}(/|$)`);
  const when = within(isLocation ? '$uri' : '$request_filename', pattern);
  const hides = isLocation ? pattern : asUriPattern(pattern, spot);
  const reason = 'the input has no DocumentRoot, so this holds for all below it, whatever sections further in say';
  const decision = 'Add the DocumentRoot, and run migrate again.';
  const isVague = !isLocation && spot.path === undefined && isPlain(section);
  const doubts = isVague ? [...outer.doubts, { statement: section, reason, decision }] : outer.doubts;
  return { when, hides, stopsWelcome: forWelcomeFile(when, [pattern]), doubts };
}

/** A pattern for a file's name, as one for the URI. */
function onLastSegment(pattern: string): string {
  const isEnding = /^(?:\\\.|[\w(|)?~#-]|\?:)+\$$/.test(pattern) && !hasAlternatives(pattern);
  return isEnding ? pattern : `/(?=[^/]*\\z)[^/]*(?:${withAnchors(pattern, '(?<=/)')})`;
}

/** A pattern for a path, as one for the URIs of a location. */
function asUriPattern(pattern: string, { uri, path = '' }: Mapping): string {
  const start = `^${literally(path)}`;
  return pattern.startsWith(start) ? `^${literally(uri)}${pattern.slice(start.length)}` : pattern;
}
