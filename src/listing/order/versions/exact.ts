// Sort keys that follow the exact version rules of dpkg, RPM, Python (PEP 440) and Semantic Versioning. Comparing two
// keys as plain strings gives the same result as the real tool, which the tests check. The letters and signs in the
// keys have no meaning beyond their order in ASCII.
import { textBefore, replaceAll } from '../../../platform/engine/strings';

/** Returns a number's count of digits followed by the digits, so that a longer number compares as greater. */
function numberKey(digits: string): string {
  const bare = digits.replace(/^0+/, '');
  return String.fromCharCode(0x30 + bare.length) + bare;
}

/**
 * Returns the key of an upstream version or a revision. dpkg compares runs of non-digits and of digits in turn. Among
 * non-digits, the order is `~` (written as `!`), the end of the run (`#`), letters, and other signs (after a `{`).
 */
function dpkgPartKey(part: string): string {
  const runs = (part || '0').match(/\D*\d+|\D+/g) ?? [];
  const keys = runs.map((run) => {
    const text = textBefore(run, /\d/);
    return `${text.replace(/[^A-Za-z]/g, (symbol) => (symbol === '~' ? '!' : `{${symbol}`))}#${numberKey(run.slice(text.length))}`;
  });
  return `${keys.join('')}#`;
}

/** Returns the key of a Debian version, which has the form `[epoch:]upstream[-revision]`. */
export function dpkgKey(version: string): string {
  const colon = version.indexOf(':');
  const hyphen = version.includes('-') ? version.lastIndexOf('-') : version.length;
  const epoch = numberKey(version.slice(0, Math.max(colon, 0)));
  return epoch + dpkgPartKey(version.slice(colon + 1, hyphen)) + dpkgPartKey(version.slice(hyphen + 1));
}

/**
 * Returns the key of an RPM version or release. rpmvercmp skips separators, and its order is `~` (A), the end (B), `^`
 * (C), letters (D) and numbers (E).
 */
function rpmPartKey(part: string): string {
  const keys = (part.match(/\d+|[A-Za-z]+|[~^]/g) ?? []).map((run) =>
    run === '~' ? 'A' : run === '^' ? 'C' : run > '9~' ? `D${run}!` : `E${numberKey(run)}`,
  );
  return `${keys.join('')}B`;
}

/** Returns the key of an RPM's `version-release`. */
export function rpmKey(version: string): string {
  return version.split('-').map(rpmPartKey).join('');
}

/** Matches a Python version in its normalised form, which is how wheels and source distributions spell it. */
export const PEP_440 =
  /^(?:(\d+)!)?(\d+(?:\.\d+)*)(?:(a|b|rc)(\d+))?(?:\.post(\d+))?(?:\.dev(\d+))?(?:\+([a-z\d._]+))?$/;

export function pep440Key(version: string): string {
  const parts: (string | undefined)[] = PEP_440.exec(version) ?? [];
  const [, epoch = '', release = '', phase, round = '', post, dev, local] = parts;
  const numbers = release
    .replace(/(?:\.0+)+$/, '')
    .split('.')
    .map(numberKey);
  const labels = local === undefined ? [] : replaceAll(local, '_', '.').split('.');
  return [
    numberKey(epoch),
    `${numbers.join('')}!`,
    // A development release of the version itself is below all its pre-releases.
    phase ? phase[0] + numberKey(round) : post === undefined && dev !== undefined ? 'A' : 'z',
    post === undefined ? '!' : numberKey(post),
    dev === undefined ? 'z' : `A${numberKey(dev)}`,
    ...labels.map((label) => (/\D/.test(label) ? `A${label}!` : `B${numberKey(label)}`)),
  ].join('');
}

/** Matches a semantic version. The groups are the three numbers together, and the pre-release labels. */
export const SEMVER = /^(\d+\.\d+\.\d+)(?:-([\dA-Za-z.-]+))?(?:\+[\dA-Za-z.-]+)?$/;

/** Returns the key of a semantic version. Numeric labels (A) sort before other labels (B), and a release (Z) last. */
export function semverKey(version: string): string {
  const parts: (string | undefined)[] = SEMVER.exec(version) ?? [];
  const [, release = '', labels] = parts;
  const keys = labels?.split('.').map((label) => (/\D/.test(label) ? `B${label}!` : `A${numberKey(label)}`));
  return release.split('.').map(numberKey).join('') + (keys?.join('') ?? 'Z');
}
