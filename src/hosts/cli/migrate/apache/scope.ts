// Whether a scope may be printed as open. It may only if we understand every directive in it that can affect access,
// the inherited ones included, and if the result is the same however the undecided conditions turn out.
import { NO_HANDLER } from '../access';
import type { Notes } from '../notes';
import { accessRulesIn, GROUPS, isValidOldRule, translateAccess } from './access';
import { doubtAbout, moduleName, outcomesOf } from './conditions';
import { isKnownModule, lookUp } from './directives';
import { isListing } from './listing';
import type { Mapping } from './mappings';
import { isValidOptions, linkRuleOf } from './options';
import {
  everythingIn,
  isNamed,
  named,
  textOf,
  WRITE_THE_RULE,
  type Directive,
  type Doubt,
  type Problem,
  type Section,
} from './sections';

export interface Verdict {
  /** nginx's access directives. */
  lines: string[];
  /** Why they close the scope to all, if they do so for want of certainty. */
  doubts: Doubt[];
}

/** A URI and its directory, with the sections that apply there, outermost first, and what they say about access. */
export interface Scope extends Mapping, Verdict {
  levels: Section[];
}

/** Sections that apply to some of the requests in a scope. */
export const SELECTIVE = /^(?:(?:directory|location|files)(?:match)?|if|elseif|else)$/;

/** Sections whose content never applies to a file on the disk, or that are read as a server of their own. */
const ELSEWHERE = /^(?:virtualhost|proxy|proxymatch)$/;

/** Types that make Apache run a file, such as application/x-httpd-php. */
export const HANDLER_TYPE = /httpd|cgi|php|server-parsed|type-map|proxy:/i;

export const COMPRESSION = /^(?:(?:deflate|brotli_compress);?)+$/i;

/** The summary names every doubt, and the location only the first few. */
const MAX_COMMENTS = 3;

const UNKNOWN: Problem = {
  reason: 'migrate does not understand this, and it may affect access',
  decision: 'If it does not, delete it and run migrate again; otherwise write its rule in place of this one.',
};

/** Directives that are understood only with these arguments. */
const UNDERSTOOD_ARGUMENTS: Record<string, ((directive: Directive) => boolean) | undefined> = {
  loadmodule: ({ args }) => isKnownModule(moduleName(args.at(0) ?? '')),
  options: isValidOptions,
  authmerging: (directive) => /^off$/i.test(textOf(directive)),
  sslverifyclient: (directive) => /^none$/i.test(textOf(directive)),
  ssloptions: (directive) => !/fakebasicauth/i.test(textOf(directive)),
  requestheader: (directive) => !/authorization/i.test(textOf(directive)),
  forcetype: (directive) => !HANDLER_TYPE.test(textOf(directive)),
  action: ({ args }) => args.length > 1 && (!args[0].includes('/') || HANDLER_TYPE.test(args[0])),
  setoutputfilter: (directive) => COMPRESSION.test(textOf(directive)),
  addoutputfilterbytype: ({ args }) => COMPRESSION.test(args.at(0) ?? ''),
  rewriteengine: (directive) => /^(?:on|off)$/i.test(textOf(directive)),
  rewriterule: ({ args }) => args.length > 1,
  rewritecond: ({ args }) => args.length > 1,
  alias: ({ args }) => args.length === 2,
};

/** These choose the files of a whole server, so that there is no result without knowing whether they count. */
const STRUCTURAL = /^(?:documentroot|accessfilename|allowoverride|allowoverridelist|userdir)$/;

export const hasHandler = (directive: Directive): boolean => !/^(?:none|default-handler)$/i.test(textOf(directive));

/** What is not understood in the section itself. The sections inside it that select requests are left to guards.ts. */
export function doubtsIn(section: Section): Doubt[] {
  const groups = section.sections.filter((inner) => isNamed(inner, GROUPS));
  const unknown = section.sections.filter(
    (inner) => ![SELECTIVE, ELSEWHERE, GROUPS].some((kind) => isNamed(inner, kind)),
  );
  // Apache applies other directives in a group as if they stood outside it, which nobody means.
  const strays = everythingIn(groups).filter((inner) => !isNamed(inner, /^require(?:all|any|none)?$/) || inner.problem);
  return [
    ...section.statements.flatMap(doubtsAbout),
    ...[...unknown, ...strays].map((statement) => ({ statement, ...(statement.problem ?? UNKNOWN) })),
  ];
}

function doubtsAbout(statement: Directive): Doubt[] {
  const known = lookUp(statement);
  if (statement.problem && (!known || known.effect === 'translated')) return [{ statement, ...statement.problem }];
  const isUnderstood =
    known && isValidOldRule(statement) && UNDERSTOOD_ARGUMENTS[statement.name.toLowerCase()]?.(statement) !== false;
  if (!isUnderstood) return [{ statement, ...UNKNOWN }];
  return isNamed(statement, STRUCTURAL) ? statement.conditions.map(doubtAbout) : [];
}

/** The directives whose conditions decide the result for a scope. */
export function decisiveIn(levels: Section[]): Directive[] {
  return [...levels.flatMap(accessRulesIn), ...named(levels, /^(?:options|sethandler)$/)];
}

/** nginx's access directives for the sections that apply, outermost first, or else why the scope has to be closed. */
export function verdictOn(levels: Section[]): Verdict {
  const closed = (doubts: Doubt[]): Verdict => ({ lines: ['deny all;'], doubts });
  const doubts = levels.flatMap(doubtsIn);
  if (doubts.length > 0) return closed(doubts);

  const decisive = decisiveIn(levels);
  const results = outcomesOf(levels, decisive)?.map((outcome) => {
    const handler = named(outcome, /^sethandler$/).at(-1);
    const access =
      handler && hasHandler(handler)
        ? { statement: handler, reason: NO_HANDLER, decision: WRITE_THE_RULE }
        : translateAccess(outcome);
    return { access, isListing: isListing(outcome), links: linkRuleOf(outcome) };
  });
  if (!results || new Set(results.map((result) => JSON.stringify(result))).size > 1)
    return closed(decisive.flatMap(({ conditions }) => conditions.map(doubtAbout)));
  const [{ access }] = results;
  return Array.isArray(access) ? { lines: access, doubts: [] } : closed([access]);
}

/** Records the doubts, and returns the comments for the rule that closes. */
export function commentsFor(doubts: Doubt[], notes: Notes): string[] {
  const comments = [
    ...new Set(doubts.map(({ statement, reason, decision }) => notes.closed(statement, reason, decision))),
  ];
  const more = comments.length > MAX_COMMENTS ? ['# The summary at the end has further reasons.'] : [];
  return [...comments.slice(0, MAX_COMMENTS), ...more];
}
