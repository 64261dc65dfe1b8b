// lighttpd's conditions as tests on nginx's variables, and what one test tells about another.
import { isIPv4, isIPv6, SocketAddress } from 'node:net';
import { matchesRegex } from '../../../../config/nginx/match';
import type { Statement } from '../notes';
import { literally, literalsOf } from '../patterns';
import type { Option } from './values';

export const URI = '$uri';
export const HOST = '$host';
export const PORT = '$server_port';
export const ADDRESS = '$remote_addr';
export const SCHEME = '$scheme';

/** Every field but `isNegated` describes the test without its negation. */
export interface Test {
  variable: string;
  isNegated: boolean;
  /** Two tests with the same key are the same test. */
  key: string;
  /** The regular expression by which nginx decides the test. It is absent where nginx cannot. */
  pattern?: string;
  /** The only value that can pass. */
  only?: string;
  /** Each value that passes starts with this. */
  start?: string;
  /** Each value that passes ends with this. */
  end?: string;
  /** Each value that starts with this passes. */
  prefix?: string;
  /** The condition that it was made from. */
  from?: Statement;
}

const VARIABLES = new Map(
  Object.entries({
    '$HTTP["url"]': URI,
    '$HTTP["host"]': HOST,
    '$HTTP["scheme"]': SCHEME,
    '$HTTP["remoteip"]': ADDRESS,
    '$HTTP["remote-ip"]': ADDRESS,
    '$HTTP["request-method"]': '$request_method',
    '$HTTP["referer"]': '$http_referer',
    '$HTTP["useragent"]': '$http_user_agent',
    '$HTTP["user-agent"]': '$http_user_agent',
    '$HTTP["language"]': '$http_accept_language',
    '$HTTP["cookie"]': '$http_cookie',
    '$SERVER["socket"]': PORT,
  }),
);

export function matching(variable: string, pattern: string): Test {
  return { variable, isNegated: false, key: `${variable} =~ ${pattern}`, pattern };
}

export function equalTo(variable: string, text: string): Test {
  return { ...matching(variable, `^${literally(text)}$`), only: text, start: text, end: text };
}

export function startingWith(variable: string, text: string): Test {
  return { ...matching(variable, `^${literally(text)}`), start: text, prefix: text };
}

export function endingWith(variable: string, text: string): Test {
  return { ...matching(variable, `${literally(text)}$`), end: text };
}

export function negated(test: Test): Test {
  return { ...test, isNegated: !test.isNegated };
}

export function isDecidable({ pattern }: Test): boolean {
  return pattern !== undefined;
}

/** `condition` has a name such as `$HTTP["url"] =~`. */
export function testOf(condition: Option): Test {
  const [subject, operator] = [condition.name.slice(0, -3), condition.name.slice(-2)];
  const header = /^\$REQUEST_HEADER\["([A-Za-z0-9-]+)"\]$/.exec(subject)?.[1];
  const variable = header ? `$http_${header.toLowerCase().replaceAll('-', '_')}` : VARIABLES.get(subject);
  const { value, position } = condition;
  const common = { isNegated: operator.startsWith('!'), from: condition };
  if (typeof value !== 'string')
    return { variable: variable ?? subject, key: `${position.file}:${position.line}:${position.column}`, ...common };

  const test = comparison(variable ?? subject, operator, value);
  // lighttpd merges a simple regular expression with the comparison that means the same, but only after "=~".
  const isSimple = operator === '=~' && /^(?:\^|\\\.)?[^\\^$.|?*+()[\]{}]*\$?$/.test(value);
  const key = operator.endsWith('~') && !isSimple ? `${subject} regex ${value}` : `${subject} ${test.key}`;
  if (variable === undefined) return { variable: subject, key, ...common };
  const isEquality = operator.endsWith('=');
  // nginx may listen elsewhere than lighttpd did, so a socket is only ever told from other sockets.
  if (variable === PORT) return { variable, key, only: isEquality ? /:(\d+)$/.exec(value)?.[1] : undefined, ...common };
  if (variable === ADDRESS && isEquality) return { variable, key, pattern: patternOfNetwork(value), ...common };
  // nginx's $host is in lower case, and has no port.
  if (variable === HOST && isEquality && /[:A-Z]/.test(value))
    return { variable, key, only: /^([a-z0-9.-]+):\d+$/.exec(value)?.[1], ...common };
  if (variable === HOST && !isEquality && /(?<!\(\?|\(|\[\^):/.test(value)) return { variable, key, ...common };
  return { ...test, key, ...common };
}

function comparison(variable: string, operator: string, value: string): Test {
  if (operator.endsWith('=')) return equalTo(variable, value);
  if (operator === '=^') return startingWith(variable, value);
  if (operator === '=$') return endingWith(variable, value);
  const { start, end, afterStart } = literalsOf(value);
  if (start !== '' && afterStart === '$') return equalTo(variable, start);
  if (start !== '' && /^(?:\.\*\$?|\(\.\*\)\$?)?$/.test(afterStart)) return startingWith(variable, start);
  const isDirectory = start !== '' && /^\((?:\?:)?(?:\$\|\/|\/\|\$)\)$/.test(afterStart);
  // lighttpd matches characters, where nginx matches bytes unless it is told otherwise.
  const countsCharacters = /[^ -~]|(?:(?<!\\)\.|\[\^[^\]]*\]|\\[DSW])(?![*+])/.test(value) && variable === URI;
  const pattern = countsCharacters ? `(*UTF)${value}` : value || '^';
  return { ...matching(variable, pattern), start, end, prefix: isDirectory ? `${start}/` : undefined };
}

/** A pattern for $remote_addr. There is none for an IPv6 network, whose addresses are abbreviated in many ways. */
function patternOfNetwork(network: string): string | undefined {
  const [address, length = '32'] = network.replace(/[[\]]/g, '').split('/');
  if (isIPv6(address) && !network.includes('/')) return `^${new SocketAddress({ address, family: 'ipv6' }).address}$`;
  const bits = Number(length);
  if (!isIPv4(address) || !Number.isInteger(bits) || bits < 1 || bits > 32) return undefined;
  const octets = address.split('.').slice(0, Math.ceil(bits / 8));
  const count = 2 ** (octets.length * 8 - bits);
  const first = Number(octets.at(-1)) & -count;
  const last = count === 1 ? first : `(${Array.from({ length: count }, (_, index) => first + index).join('|')})`;
  return `^(::ffff:)?${[...octets.slice(0, -1), last].join('\\.')}${octets.length === 4 ? '$' : '\\.'}`;
}

/** Gives a function that tells whether a test holds wherever all the `facts` do. Undefined means that it depends. */
export function given(facts: Test[]): (test: Test) => boolean | undefined {
  const byKey = new Map(facts.map((fact) => [fact.key, !fact.isNegated]));
  const telling = facts.filter((fact) => !fact.isNegated || fact.prefix !== undefined);
  return (test) => {
    let passes = byKey.get(test.key);
    for (const fact of telling) if (fact.variable === test.variable) passes ??= follows(test, fact);
    return passes === undefined ? undefined : passes !== test.isNegated;
  };
}

/** Whether `test`, without its negation, holds where `fact` does. */
function follows(test: Test, fact: Test): boolean | undefined {
  const [start, factStart] = [test.start ?? '', fact.start ?? ''];
  const [end, factEnd] = [test.end ?? '', fact.end ?? ''];
  if (fact.isNegated) return fact.prefix !== undefined && start.startsWith(fact.prefix) ? false : undefined;
  if (fact.only !== undefined && test.only !== undefined && fact.only !== test.only) return false;
  if (!start.startsWith(factStart) && !factStart.startsWith(start)) return false;
  if (!end.endsWith(factEnd) && !factEnd.endsWith(end)) return false;
  if (test.prefix !== undefined && factStart.startsWith(test.prefix)) return true;
  return fact.only === undefined || test.pattern === undefined ? undefined : matchesRegex('~', test.pattern, fact.only);
}

/** The condition as the operator wrote it, for a comment. */
export function describe({ from, isNegated, key }: Test): string {
  if (!from) return key;
  const written = [from.name, ...from.args].join(' ');
  return isNegated === /![=~]$/.test(from.name) ? written : `not ${written}`;
}
