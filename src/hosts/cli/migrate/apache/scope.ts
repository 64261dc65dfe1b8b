// Decides who may access a scope: a URI prefix, or a single URI, that becomes one nginx location. Its access rules are
// translated only if every directive that applies to it and can affect access is understood, including the inherited
// ones, and if the result is the same however the undecided conditions turn out. Otherwise the scope is closed.
import { NO_HANDLER } from '../access';
import type { Notes } from '../notes';
import { accessRulesIn, REQUIRE_GROUPS, isValidOldRule, translateAccess } from './access';
import { doubtAbout, moduleName, outcomesOf } from './conditions';
import { isKnownModule, findKnownDirective } from './known-directives';
import { isListing } from './listing';
import type { Mapping } from './mappings';
import { isValidOptions, symlinkRuleOf } from './options';
import {
  everythingIn,
  isNamed,
  directivesNamed,
  argumentsOf,
  WRITE_THE_RULE,
  type Directive,
  type Doubt,
  type Problem,
  type Section,
} from './sections';

/** Who may access a scope. */
export interface Access {
  /** nginx's access directives. The list is empty if everyone may enter. */
  lines: string[];
  /** Why the scope was closed with `deny all`. It is empty if `lines` are an exact translation. */
  doubts: Doubt[];
}

/** A URI and its directory, with the sections that apply there, outermost first, and what they say about access. */
export interface Scope extends Mapping, Access {
  levels: Section[];
}

/** Matches the sections that select requests, by their path, their URI, their file name or an expression. */
export const SELECTIVE = /^(?:(?:directory|location|files)(?:match)?|if|elseif|else)$/;

/** Sections whose content never applies to a file on the disk, or that are read as a server of their own. */
const UNRELATED_SECTIONS = /^(?:virtualhost|proxy|proxymatch)$/;

/** Types that make Apache run a file, such as application/x-httpd-php. */
export const HANDLER_TYPE = /httpd|cgi|php|server-parsed|type-map|proxy:/i;

/** Matches a list of output filters that only compress, and so do not change what a visitor gets to see. */
export const COMPRESSION = /^(?:(?:deflate|brotli_compress);?)+$/i;

/** The most doubts that are printed as comments above one rule. The summary names them all. */
const MAX_COMMENTS = 3;

const UNKNOWN: Problem = {
  reason: 'migrate does not understand this, and it may affect access',
  decision: 'If it does not, delete it and run migrate again; otherwise write its rule in place of this one.',
};

/** For the directives that are understood only with certain arguments, the test of those arguments. */
const UNDERSTOOD_ARGUMENTS: Record<string, ((directive: Directive) => boolean) | undefined> = {
  loadmodule: ({ args }) => isKnownModule(moduleName(args.at(0) ?? '')),
  options: isValidOptions,
  authmerging: (directive) => /^off$/i.test(argumentsOf(directive)),
  sslverifyclient: (directive) => /^none$/i.test(argumentsOf(directive)),
  ssloptions: (directive) => !/fakebasicauth/i.test(argumentsOf(directive)),
  requestheader: (directive) => !/authorization/i.test(argumentsOf(directive)),
  forcetype: (directive) => !HANDLER_TYPE.test(argumentsOf(directive)),
  action: ({ args }) => args.length > 1 && (!args[0].includes('/') || HANDLER_TYPE.test(args[0])),
  setoutputfilter: (directive) => COMPRESSION.test(argumentsOf(directive)),
  addoutputfilterbytype: ({ args }) => COMPRESSION.test(args.at(0) ?? ''),
  rewriteengine: (directive) => /^(?:on|off)$/i.test(argumentsOf(directive)),
  rewriterule: ({ args }) => args.length > 1,
  rewritecond: ({ args }) => args.length > 1,
  alias: ({ args }) => args.length === 2,
};

/** These directives choose the files of a whole server, so under an undecided condition they always close it. */
const STRUCTURAL = /^(?:documentroot|accessfilename|allowoverride|allowoverridelist|userdir)$/;

/** Whether a SetHandler line names a handler that does something other than send the file. */
export const hasHandler = (directive: Directive): boolean =>
  !/^(?:none|default-handler)$/i.test(argumentsOf(directive));

/**
 * Returns a doubt for each thing in a section that is not understood. The selective sections inside it are left to
 * selective-sections.ts.
 */
export function doubtsIn(section: Section): Doubt[] {
  const groups = section.sections.filter((inner) => isNamed(inner, REQUIRE_GROUPS));
  const unknown = section.sections.filter(
    (inner) => ![SELECTIVE, UNRELATED_SECTIONS, REQUIRE_GROUPS].some((kind) => isNamed(inner, kind)),
  );
  // Apache applies any other directive in a Require group as if it stood outside, which is unlikely to be meant.
  const misplaced = everythingIn(groups).filter(
    (inner) => !isNamed(inner, /^require(?:all|any|none)?$/) || inner.problem,
  );
  return [
    ...section.statements.flatMap(doubtsAbout),
    ...[...unknown, ...misplaced].map((statement) => ({ statement, ...(statement.problem ?? UNKNOWN) })),
  ];
}

function doubtsAbout(statement: Directive): Doubt[] {
  const known = findKnownDirective(statement);
  if (statement.problem && (!known || known.effect === 'translated')) return [{ statement, ...statement.problem }];
  const isUnderstood =
    known && isValidOldRule(statement) && UNDERSTOOD_ARGUMENTS[statement.name.toLowerCase()]?.(statement) !== false;
  if (!isUnderstood) return [{ statement, ...UNKNOWN }];
  return isNamed(statement, STRUCTURAL) ? statement.conditions.map(doubtAbout) : [];
}

/**
 * Returns the directives that decide whether a scope is accessible and lists, and whose conditions therefore matter.
 */
export function decisiveDirectivesIn(levels: Section[]): Directive[] {
  return [...levels.flatMap(accessRulesIn), ...directivesNamed(levels, /^(?:options|sethandler)$/)];
}

/**
 * Returns nginx's access directives for the sections that apply, or `deny all` with the reasons for closing the scope.
 */
export function accessUnder(levels: Section[]): Access {
  const closed = (doubts: Doubt[]): Access => ({ lines: ['deny all;'], doubts });
  const doubts = levels.flatMap(doubtsIn);
  if (doubts.length > 0) return closed(doubts);

  const decisive = decisiveDirectivesIn(levels);
  const results = outcomesOf(levels, decisive)?.map((outcome) => {
    const handler = directivesNamed(outcome, /^sethandler$/).at(-1);
    const access =
      handler && hasHandler(handler)
        ? { statement: handler, reason: NO_HANDLER, decision: WRITE_THE_RULE }
        : translateAccess(outcome);
    return { access, isListing: isListing(outcome), symlinks: symlinkRuleOf(outcome) };
  });
  if (!results || new Set(results.map((result) => JSON.stringify(result))).size > 1)
    return closed(decisive.flatMap(({ conditions }) => conditions.map(doubtAbout)));
  const [{ access }] = results;
  return Array.isArray(access) ? { lines: access, doubts: [] } : closed([access]);
}

/** Notes each doubt as closed, and returns the comments to print above the rule that refuses. */
export function noteDoubts(doubts: Doubt[], notes: Notes): string[] {
  const comments = [
    ...new Set(doubts.map(({ statement, reason, decision }) => notes.closed(statement, reason, decision))),
  ];
  const more = comments.length > MAX_COMMENTS ? ['# The summary at the end has further reasons.'] : [];
  return [...comments.slice(0, MAX_COMMENTS), ...more];
}
