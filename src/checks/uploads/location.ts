// Checks the lines of the location that has autols-manage.conf: their order, and those that keep a request that writes
// from reaching autols.
import { inForce, listingDirectiveIn, managingDirectiveIn, ownDirectives } from '../../config/nginx/blocks';
import { ifsForDirectories, ifsForMethods, isOwnIf } from '../../config/nginx/ifs';
import { everyDirective, type Directive } from '../../config/nginx/syntax';
import { flatMap } from '../../platform/engine/arrays';
import { assignmentsOf, settingOf, textsOf } from '../assignments';
import { limitOn, reportLimit } from '../logins';
import type { Problem } from '../problem';
import { METHOD_OF, type Share } from './share';

/** Reports the include outside a prefix location. The top level of a file may well be the inside of one. */
export function checkPlacement({ block, position }: Share): Problem[] {
  const message =
    'autols-manage.conf works only in a prefix location; move it into one such as "location ^~ /share/ { }"';
  return block.opening ? [{ message, position }] : [];
}

export function checkLocation(share: Share): Problem[] {
  const { directives } = share.block;
  const includeIndex = directives.indexOf(managingDirectiveIn(share.block) as Directive);
  const [earlier, later] = [directives.slice(0, includeIndex), directives.slice(includeIndex + 1)];
  const methods = share.actions.map((action) => METHOD_OF[action]);
  return [
    ...checkCompanions(share, earlier),
    ...checkOwnDav(share),
    ...(methods.length === 0
      ? []
      : [
          ...checkLateSettings(later),
          ...checkLimitExcept(share, methods),
          ...checkIfs(share, earlier, later, methods),
          ...checkBodyLimit(share),
        ]),
  ];
}

/** Checks that the setting and autols.conf are there too. A location without a listing still works for curl. */
function checkCompanions({ block, definitions, position }: Share, earlier: Directive[]): Problem[] {
  const listing = listingDirectiveIn(block);
  if (listing && earlier.includes(listing)) {
    const message = 'listings get 500 with the includes in this order; put autols-manage.conf above autols.conf';
    return [{ message, position }];
  }
  if (textsOf(block, '$autols_manage', definitions).length > 0) return [];
  const message =
    'nothing can be written here without $autols_manage; write above the includes: set $autols_manage "upload mkdir rename delete";';
  return [{ message, position, isHint: true }];
}

function checkOwnDav({ block }: Share): Problem[] {
  const directive = inForce(block, 'dav_methods').find(({ args }) => args[0]?.text.toLowerCase() !== 'off');
  if (!directive) return [];
  const fix = block.directives.includes(directive)
    ? 'remove it, as autols-manage.conf has its own'
    : `write "dav_methods off;" in the location ${block.pattern}`;
  const message = `with this dav_methods, nginx can write without asking autols, as it does for COPY; ${fix}`;
  return [{ message, position: directive.position }];
}

/** An upload is first judged in the middle of the include, before any later `set` has run. */
function checkLateSettings(later: Directive[]): Problem[] {
  const settings = flatMap(later, assignmentsOf).filter(settingOf);
  const manage = settings.find(({ variable }) => variable === '$autols_manage');
  return (manage ? [manage] : settings.slice(0, 1)).map(({ variable, value }) => ({
    message: `an upload is first judged before this line sets ${variable}, and may be refused wrongly; move the settings above the includes`,
    position: value.position,
    isHint: !manage,
  }));
}

function checkLimitExcept({ block }: Share, methods: string[]): Problem[] {
  const limit = limitOn(block, methods);
  return limit ? [reportLimit(limit, 'requests that write')] : [];
}

function checkIfs({ block }: Share, earlier: Directive[], later: Directive[], methods: string[]): Problem[] {
  const report = (directives: Directive[], message: string): Problem[] =>
    directives.map(({ position }) => ({ message, position }));
  // drop-in.ts reports what spoils listings too, with a fix that also helps here.
  const listingIndex = block.directives.indexOf(listingDirectiveIn(block) as Directive);
  const spoilListings = listingIndex < 0 ? [] : ifsForDirectories(block.directives);
  const breaks = everyDirective(ifsForMethods(earlier, methods).filter((each) => !spoilListings.includes(each))).filter(
    ({ name, args }) => name === 'break' || (name === 'rewrite' && args[2]?.text === 'break'),
  );
  const laterIfs = ifsForMethods(later, methods).filter(
    (each) => !spoilListings.includes(each) || block.directives.indexOf(each) < listingIndex,
  );
  const roots = everyDirective(ownDirectives(block, 'if').filter((each) => !isOwnIf(each))).filter(
    ({ name }) => name === 'root',
  );
  return [
    ...report(breaks, '"break" skips autols-manage.conf, so requests that write get 405; remove it'),
    ...report(
      laterIfs,
      'a request that writes gets 500 if this "if" holds, as only the last "if" that holds counts; move it above the includes',
    ),
    ...report(
      roots,
      'nothing is written in a location where an "if" changes the root; write "root" outside the "if", with a value from a "map"',
    ),
  ];
}

function checkBodyLimit({ block, actions, position }: Share): Problem[] {
  if (!actions.includes('upload') || inForce(block, 'client_max_body_size').length > 0) return [];
  const message =
    'nginx refuses uploads of over 1 MB by default; write a limit in this location, such as "client_max_body_size 10g;"';
  return [{ message, position }];
}
