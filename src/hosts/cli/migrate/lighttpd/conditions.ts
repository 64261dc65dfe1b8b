// Translates lighttpd's conditions, such as `$HTTP["url"] =~ "^/a/"`, into tests on nginx's variables. It also works
// out what follows for one test if another holds, which is how the blocks that cannot apply in a location are ruled
// out.
import { isIPv4, isIPv6, SocketAddress } from 'node:net';
import { matchesRegex } from '../../../../config/nginx/match';
import type { Statement } from '../notes';
import { escapeRegex, literalsOf } from '../patterns';
import type { Option } from './values';

export const URI = '$uri';
export const HOST = '$host';
export const PORT = '$server_port';
export const ADDRESS = '$remote_addr';
export const SCHEME = '$scheme';

/** A test on one nginx variable. Every field but `isNegated` describes the test without its negation. */
export interface Test {
  variable: string;
  isNegated: boolean;
  /** Two tests with the same key are the same test. */
  key: string;
  /** The regular expression by which nginx decides the test. It is absent if nginx cannot decide it. */
  pattern?: string;
  /** The only value that can pass, if there is just one. */
  only?: string;
  /** Every value that passes starts with this text. Not every value that starts with it need pass. */
  start?: string;
  /** Every value that passes ends with this text. */
  end?: string;
  /** Every value that starts with this text passes. Other values may pass too. */
  prefix?: string;
  /** The condition in the input that the test was made from, if any. */
  from?: Statement;
}

/** The nginx variable for each thing that a lighttpd condition can test. */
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
  return { ...matching(variable, `^${escapeRegex(text)}$`), only: text, start: text, end: text };
}

export function startingWith(variable: string, text: string): Test {
  return { ...matching(variable, `^${escapeRegex(text)}`), start: text, prefix: text };
}

export function endingWith(variable: string, text: string): Test {
  return { ...matching(variable, `${escapeRegex(text)}$`), end: text };
}

export function negated(test: Test): Test {
  return { ...test, isNegated: !test.isNegated };
}

/** Whether nginx can evaluate the test for a request. */
export function isDecidable({ pattern }: Test): boolean {
  return pattern !== undefined;
}

/** Translates a condition. It is given as an option, with a name such as `$HTTP["url"] =~` and the compared value. */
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
  // nginx may listen elsewhere than lighttpd did, so it cannot decide this test. The port only distinguishes sockets.
  if (variable === PORT) return { variable, key, only: isEquality ? /:(\d+)$/.exec(value)?.[1] : undefined, ...common };
  if (variable === ADDRESS && isEquality) return { variable, key, pattern: patternOfNetwork(value), ...common };
  // nginx's $host is in lower case, and has no port.
  if (variable === HOST && isEquality && /[:A-Z]/.test(value))
    return { variable, key, only: /^([a-z0-9.-]+):\d+$/.exec(value)?.[1], ...common };
  if (variable === HOST && !isEquality && /(?<!\(\?|\(|\[\^):/.test(value)) return { variable, key, ...common };
  return { ...test, key, ...common };
}

/**
 * Returns the test for an operator and its value. A regular expression that is really a simple comparison becomes one.
 */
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

/**
 * Returns a regular expression for the values of `$remote_addr` in a network. Returns undefined for an invalid one, and
 * for an IPv6 network, whose addresses are abbreviated in too many ways.
 */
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

/**
 * Returns a function that says whether a test holds wherever all the `assumed` tests do: true if it always does, false
 * if it never does, and undefined if that depends on the request or is not known.
 */
export function deciderAssuming(assumed: Test[]): (test: Test) => boolean | undefined {
  const byKey = new Map(assumed.map((assumption) => [assumption.key, !assumption.isNegated]));
  const informative = assumed.filter((assumption) => !assumption.isNegated || assumption.prefix !== undefined);
  return (test) => {
    let passes = byKey.get(test.key);
    for (const assumption of informative)
      if (assumption.variable === test.variable) passes ??= follows(test, assumption);
    return passes === undefined ? undefined : passes !== test.isNegated;
  };
}

/**
 * Whether `test`, without its negation, holds where `assumption` does. Returns undefined if neither answer is certain.
 */
function follows(test: Test, assumption: Test): boolean | undefined {
  const [start, assumedStart] = [test.start ?? '', assumption.start ?? ''];
  const [end, assumedEnd] = [test.end ?? '', assumption.end ?? ''];
  if (assumption.isNegated)
    return assumption.prefix !== undefined && start.startsWith(assumption.prefix) ? false : undefined;
  if (assumption.only !== undefined && test.only !== undefined && assumption.only !== test.only) return false;
  if (!start.startsWith(assumedStart) && !assumedStart.startsWith(start)) return false;
  if (!end.endsWith(assumedEnd) && !assumedEnd.endsWith(end)) return false;
  if (test.prefix !== undefined && assumedStart.startsWith(test.prefix)) return true;
  return assumption.only === undefined || test.pattern === undefined
    ? undefined
    : matchesRegex('~', test.pattern, assumption.only);
}

/** Returns the condition as the operator wrote it, for use in a comment or a note. */
export function describeTest({ from, isNegated, key }: Test): string {
  if (!from) return key;
  const written = [from.name, ...from.args].join(' ');
  return isNegated === /![=~]$/.test(from.name) ? written : `not ${written}`;
}
