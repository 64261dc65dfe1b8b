// What nginx does not let an include do as `autoindex on;` did. docs/install.md lists these.
import {
  closingOf,
  handlerIn,
  inForce,
  isListing,
  listingIn,
  own,
  valueOf,
  type Block,
} from '../../../config/nginx/blocks';
import { bypassedDirectivesIn } from '../../../config/nginx/bypassed-directives';
import { conditionOf, guardIn, ifsForDirectories, isOwnIf, mayEndInSlash, settingsIn } from '../../../config/nginx/ifs';
import { unknownDirectiveIn } from '../../../config/nginx/known-directives';
import { everyLocation, isRegex, locationFor } from '../../../config/nginx/match';
import { everyDirective, textsOf, type Directive } from '../../../config/nginx/syntax';
import type { Problem } from './problems';

const VOLATILE_GUARD = 'map "" $autols_hidden { volatile; }';

/** `all` is every directive of the configuration. */
export function checkDropIn(servers: Block[], all: Directive[]): Problem[] {
  return servers.flatMap((server) => [
    ...misplaced(server),
    ...everyLocation(server).flatMap((block) => [
      ...(listingIn(block) ? checkListing(block) : []),
      ...forgottenStatus(block, server),
      ...staleGuard(block, server, all),
    ]),
  ]);
}

export function checkListing(block: Block): Problem[] {
  const listingDirective = listingIn(block) as Directive;
  if (isListing(listingDirective)) {
    const message = 'files would come to autols too; write "include autols/autols.conf;" instead';
    return [{ message, position: listingDirective.position, isHint: block.modifier === '=' }];
  }
  const at = block.directives.indexOf(listingDirective);
  const [earlier, later] = [block.directives.slice(0, at), block.directives.slice(at + 1)];
  return [
    ...bypassedDirectivesIn(block).map(({ message, position }) => ({ message, position })),
    ...earlier.flatMap(skipsInclude),
    ...ifsForDirectories(earlier).flatMap(losesSettings),
    ...(davIn(block) ? earlier.flatMap(losesRoot) : []),
    ...ifsForDirectories(later).map(breaksListing),
    ...block.children.flatMap(nestedWithoutListing),
    ...otherModules(block, listingDirective),
    ...unknownDirectives(block),
  ];
}

/** A file that is only a part of a configuration may well be the inside of a location. */
function misplaced(server: Block): Problem[] {
  const outer: Block[] = [];
  for (let block: Block | undefined = server; block?.opening; block = block.parent) outer.push(block);
  return outer.flatMap((block) => {
    const listingDirective = listingIn(block);
    const message = `nginx allows autols only in a location, not in this ${block.opening?.name ?? ''} block; move the include into each location that is to list, such as "location / { }"`;
    return listingDirective ? [{ message, position: block.opening?.position }] : [];
  });
}

function skipsInclude(directive: Directive): Problem[] {
  const inside = ifsForDirectories([directive]).flatMap(({ children = [] }) => children);
  return [directive, ...inside]
    .filter(({ name, args }) => name === 'break' || (name === 'rewrite' && args.at(2)?.text === 'break'))
    .map(({ position }) => ({
      message:
        '"break" skips the include, so directories get 403; remove it here, and write "break;" after the include',
      position,
    }));
}

function losesSettings(directive: Directive): Problem[] {
  return settingsIn(directive)
    .filter(({ name }) => name !== 'root' && !name.endsWith('_pass'))
    .slice(0, 1)
    .map(({ name, position }) => ({
      message: `listings lose this ${name}, as only the last "if" that holds counts; write it outside the "if", with a value from a "map" on ${subjectOf(directive)}`,
      position,
    }));
}

function losesRoot(directive: Directive): Problem[] {
  const message = `WebDAV requests for a directory lose this root, and act on the location's own; write "root" outside the "if", with a value from a "map"`;
  return settingsIn(directive)
    .filter(({ name }) => directive.name === 'if' && name === 'root' && !isOwnIf(directive))
    .map(({ position }) => ({ message, position }));
}

function davIn(block: Block): Directive | undefined {
  return inForce(block, 'dav_methods', 'dav_ext_methods').find(({ args }) => args[0].text !== 'off');
}

function breaksListing(directive: Directive): Problem {
  const mend =
    settingsIn(directive).length === 0
      ? 'move it above the include'
      : `write its directives outside the "if", with values from a "map" on ${subjectOf(directive)}`;
  return {
    message: `a directory for which this "if" holds gets 500, as only the last "if" that holds counts; ${mend}`,
    position: directive.position,
  };
}

function subjectOf(directive: Directive): string {
  return conditionOf(directive).find((word) => word.startsWith('$')) ?? 'its condition';
}

export function takesDirectories(block: Block): boolean {
  return isRegex(block) ? mayEndInSlash(block.pattern) : block.modifier !== '=' || block.pattern.endsWith('/');
}

function nestedWithoutListing(block: Block): Problem[] {
  const isDecided =
    listingIn(block) !== undefined ||
    handlerIn(block) !== undefined ||
    closingOf(block) !== undefined ||
    own(block, 'autoindex').length > 0 ||
    own(block, 'try_files').some((directive) => !textsOf(directive).some((name) => name.endsWith('/')));
  if (isDecided || !takesDirectories(block)) return [];
  const message =
    'a nested location inherits neither the include nor its settings, so directories here get 403; repeat them, or write "autoindex off;" if that is meant';
  return [{ message, position: block.opening?.position }];
}

function otherModules(block: Block, listingDirective: Directive): Problem[] {
  const handler = handlerIn(block);
  const taker = davIn(block) ?? handler;
  if (taker && !isOwnIf(listingDirective)) {
    const message = `autols answers every method on a directory before ${taker.name} can; include this version's autols.conf instead of this "if"`;
    return [{ message, position: listingDirective.position }];
  }
  if (!handler) return [];
  const message = `autols lists the directories that exist on the disk, and ${handler.name} gets all else; archives are sent from memory here`;
  return [{ message, position: handler.position, isHint: true }];
}

/** The module leaves a directory to nginx if a directive that it does not know may have an answer for it. */
function unknownDirectives(listing: Block): Problem[] {
  const scope: Directive[] = [];
  for (let block: Block | undefined = listing; block && block.opening; block = block.parent)
    scope.push(
      ...everyDirective(
        block.directives.filter((inner) => !inner.children || (inner.name === 'if' && !isOwnIf(inner))),
      ),
    );
  const unknown = unknownDirectiveIn(scope);
  const hasOwnIndex = scope.some(({ name, args }) => name === 'set' && args[0]?.text === '$autols_index');
  if (!unknown || hasOwnIndex) return [];
  const message = `autols does not know "${unknown.name}", so it does not list directories that may have a welcome file; set $autols_index to name those files`;
  return [{ message, position: unknown.position, isHint: true }];
}

function targetOf(errorPage: Directive, server: Block): Block | undefined {
  const target = textsOf(errorPage).at(-1) ?? '';
  if (target.startsWith('/')) return locationFor(server, target);
  return server.children.find(({ modifier, pattern }) => modifier + pattern === target);
}

function forgottenStatus(block: Block, server: Block): Problem[] {
  return inForce(block, 'error_page')
    .filter((directive) => {
      const target = targetOf(directive, server);
      return textsOf(directive).includes('=') && target && valueOf(target, 'js_content')?.endsWith('.error');
    })
    .map(({ position }) => ({
      message:
        'after "=", nginx forgets the status of its own errors, and autols.error can only infer it; remove the "="',
      position,
    }));
}

/** nginx keeps the value of a `js_set` for the whole request, across internal redirects. */
function staleGuard(block: Block, server: Block, all: Directive[]): Problem[] {
  const guard = guardIn(block);
  const definition = all.find(({ name, args }) => name === 'js_set' && args[0]?.text === '$autols_hidden');
  if (!guard || !definition || textsOf(definition).includes('nocache')) return [];
  const isVolatile = all.some(
    ({ name, args, children = [] }) =>
      name === 'map' &&
      args.at(-1)?.text === '$autols_hidden' &&
      everyDirective(children).some((entry) => entry.name === 'volatile'),
  );
  if (isVolatile) return [];
  const meetsGuardAgain = inForce(block, 'error_page').some((directive) => {
    const target = targetOf(directive, server);
    return target && guardIn(target);
  });
  const effect = meetsGuardAgain
    ? 'its error page is refused too, which tells hidden from absent'
    : 'it is not asked again after a rewrite';
  return [
    {
      message: `nginx keeps the guard's first answer, so ${effect}; write above this line: ${VOLATILE_GUARD}`,
      position: definition.position,
      isHint: !meetsGuardAgain,
    },
  ];
}
