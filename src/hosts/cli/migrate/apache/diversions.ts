// Directives that take some requests away from the files on the disk: redirects, proxies, scripts and handlers.
import { quote } from '../../nginx-conf/write';
import { NO_HANDLER } from '../access';
import { literally } from '../patterns';
import { asInApache, forWelcomeFile, matching, REFUSE, type Rule } from './rules';
import { COMPRESSION, HANDLER_TYPE } from './scope';
import { isNamed, type Directive } from './sections';

const STATUS = /^(?:\d+|permanent|temp|seeother|gone)$/i;

/** `runsIncludes` tells whether the Options allow server-side includes. */
export function diversionsBy(statement: Directive, runsIncludes: boolean): Rule[] {
  const [first = '', ...rest] = statement.args;
  if (isNamed(statement, /^sslrequiressl$/)) return [{ when: [[matching('$scheme', 'http', '=')]], action: REFUSE }];
  if (isNamed(statement, /^redirect/)) return [redirect(statement)];
  if (isNamed(statement, /^proxypass(?:match)?$/) && !statement.args.includes('!')) {
    const rule = refusing(statement, first.includes('://') ? undefined : first);
    return [closing(rule, statement, 'a proxy is not translated, and nginx would send files in its place')];
  }
  if (isNamed(statement, /^(?:wsgi)?scriptalias(?:match)?$/))
    return [closing(refusing(statement, rest.length > 0 ? first : undefined), statement, NO_HANDLER)];
  if (isNamed(statement, /^aliasmatch$/))
    return [
      closing(refusing(statement, first), statement, 'AliasMatch is not translated, and nginx would send other files'),
    ];

  const isHandled =
    (isNamed(statement, /^addhandler$/) && first !== 'default-handler') ||
    (isNamed(statement, /^addtype$/) && HANDLER_TYPE.test(first)) ||
    (isNamed(statement, /^addoutputfilter$/) && (/^includes$/i.test(first) ? runsIncludes : !COMPRESSION.test(first)));
  if (!isHandled) return [];
  const endings = rest.map((ending) => literally(ending.replace(/^\./, ''))).join('|');
  return [
    closing({ when: [[matching('$uri', `\\.(${endings})([./]|$)`, '~*')]], action: REFUSE }, statement, NO_HANDLER),
  ];
}

function closing(rule: Rule, statement: Directive, reason: string): Rule {
  const decision = 'Decide what should answer these requests, and write that in place of this rule.';
  return { ...rule, doubts: [{ statement, reason, decision }] };
}

/** Refuses what the directive's path or pattern covers. Without one, the directive covers its whole section. */
function refusing(statement: Directive, path: string | undefined): Rule {
  if (path === undefined) return { when: [], action: REFUSE };
  const isPattern = isNamed(statement, /match$/);
  const pattern = isPattern ? path : `^${literally(path.replace(/\/+/g, '/'))}${path.endsWith('/') ? '' : '(/|$)'}`;
  const when = [[matching('$uri', asInApache(pattern))]];
  return { when, action: REFUSE, stopsWelcome: forWelcomeFile(when, [pattern]) };
}

function redirect(statement: Directive): Rule {
  const hasStatus = STATUS.test(statement.args.at(0) ?? '');
  const status = hasStatus ? statement.args[0] : statement.name;
  const args = statement.args.slice(Number(hasStatus));
  if (/^(?:gone|[^3]\d\d)$/i.test(status)) {
    const rule = refusing(statement, args.at(0));
    return { ...rule, hides: rule.when.at(0)?.[0].value };
  }
  if (args.length !== 2)
    return closing(refusing(statement, undefined), statement, 'a redirect without a path is not translated');

  const [path, target] = args;
  const flag = /permanent|^30[18]$/i.test(status) ? 'permanent' : 'redirect';
  const rest = path.endsWith('/') ? '(.*)' : '(/.*|)$';
  const [pattern, url] = isNamed(statement, /match$/)
    ? [path, target.replace(/\$(?!\d)/g, '%24')]
    : [`^${literally(path.replace(/\/+/g, '/'))}${rest}`, `${target.replaceAll('$', '%24')}$1`];
  const action = `rewrite ${quote(asInApache(pattern))} ${quote(url)} ${flag}`;
  return { when: [], action, stopsWelcome: refusing(statement, path).stopsWelcome };
}
