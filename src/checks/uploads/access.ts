// Checks who can write in a share: that it takes a login, and that no rule varies within the location.
import { inForce, ownDirectives, valueOf } from '../../config/nginx/blocks';
import { PATH_VARIABLES } from '../../config/nginx/ifs';
import { flatMap } from '../../platform/engine/arrays';
import { assignmentsInForce, sourcesOf } from '../assignments';
import { limitOn, loginsFor, trustsUncheckedName } from '../logins';
import type { Problem } from '../problem';
import { HIDING_SETTINGS } from '../protections';
import { METHOD_OF, type Share } from './share';

export function checkAccess(share: Share): Problem[] {
  return [...checkLogin(share), ...checkRulesByUri(share)];
}

function checkLogin({ block, definitions, actions }: Share): Problem[] {
  // A method that limit_except limits writes nothing, which location.ts reports.
  const methods = actions.map((action) => METHOD_OF[action]).filter((method) => !limitOn(block, [method]));
  const logins = methods.map((method) => loginsFor(block, method, definitions));
  const { position } = assignmentsInForce(block, '$autols_manage', definitions)[0].value;
  if (logins.some((names) => trustsUncheckedName(block, '$autols_manage', names, definitions))) {
    const message = `$autols_manage goes by $remote_user, but in the location ${block.pattern} a request can write without a checked password, so anyone could claim any name; require auth_basic for every request that writes, without "satisfy any"`;
    return [{ message, position }];
  }
  const open = methods.filter((_, at) => logins[at].length === 0);
  if (open.length === 0) return [];
  const rules = inForce(block, 'allow', 'deny');
  const forAll = rules.find(({ args }) => args[0]?.text === 'all');
  // With "satisfy any", an address that no rule names still has to log in.
  const isByAddress = forAll ? forAll.name === 'deny' : rules.length > 0 && valueOf(block, 'satisfy') === 'any';
  const isMeant = ownDirectives(block, 'auth_basic').some(({ args }) => args[0]?.text === 'off');
  const who = isByAddress ? 'anyone at an allowed address' : 'anyone';
  const otherwise = isByAddress || isMeant ? '' : ', or write "auth_basic off;" there if that is meant';
  const message = `no login protects $autols_manage in the location ${block.pattern}, so ${who} can send ${open.join(', ')}; require auth_basic or auth_request${otherwise}`;
  return [{ message, position, isHint: isByAddress || isMeant }];
}

/** nginx works out variables for the URI of the request only, and not for a destination or a directory's contents. */
function checkRulesByUri({ block, definitions, actions }: Share): Problem[] {
  if (!actions.includes('rename') && !actions.includes('delete')) return [];
  const settings = flatMap(['manage', ...HIDING_SETTINGS], (name) =>
    assignmentsInForce(block, `$autols_${name}`, definitions)
      .slice(0, 1)
      .map(({ variable, value }) => ({ name: variable, text: variable, position: value.position })),
  );
  const logins = flatMap(['auth_basic', 'auth_basic_user_file'], (name) =>
    inForce(block, name).map(({ args, position }) => ({ name, text: args[0]?.text ?? '', position })),
  );
  return flatMap([...settings, ...logins], ({ name, text, position }) => {
    const source = sourcesOf(block, text, definitions).find((variable) => PATH_VARIABLES.includes(variable));
    const message = `${name} depends on ${source ?? ''}, but the destination of a move and the contents of a directory are judged with the value for the request's own URI; give each part of ${block.pattern} that has other rules its own location`;
    return source ? [{ message, position }] : [];
  });
}
