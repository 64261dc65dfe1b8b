// The orders of package managers, as keys that compare as plain strings. Each is tested against the real tool.
import { textBefore, replaceAll } from '../../../platform/engine/strings';

/** Its length, then its digits. */
function numberKey(digits: string): string {
  const bare = digits.replace(/^0+/, '');
  return String.fromCharCode(0x30 + bare.length) + bare;
}

/** dpkg compares runs of digits and of the rest in turn. There `~` is below the end, and letters below the others. */
function dpkgPartKey(part: string): string {
  const runs = (part || '0').match(/\D*\d+|\D+/g) ?? [];
  const keys = runs.map((run) => {
    const text = textBefore(run, /\d/);
    return `${text.replace(/[^A-Za-z]/g, (symbol) => (symbol === '~' ? '!' : `{${symbol}`))}#${numberKey(run.slice(text.length))}`;
  });
  return `${keys.join('')}#`;
}

export function dpkgKey(version: string): string {
  const colon = version.indexOf(':');
  const hyphen = version.includes('-') ? version.lastIndexOf('-') : version.length;
  const epoch = numberKey(version.slice(0, Math.max(colon, 0)));
  return epoch + dpkgPartKey(version.slice(colon + 1, hyphen)) + dpkgPartKey(version.slice(hyphen + 1));
}

/** rpmvercmp skips separators, and then has `~` below the end, `^` above it, and letters below numbers. */
function rpmPartKey(part: string): string {
  const keys = (part.match(/\d+|[A-Za-z]+|[~^]/g) ?? []).map((run) =>
    run === '~' ? 'A' : run === '^' ? 'C' : run > '9~' ? `D${run}!` : `E${numberKey(run)}`,
  );
  return `${keys.join('')}B`;
}

/** Of a version and its release. */
export function rpmKey(version: string): string {
  return version.split('-').map(rpmPartKey).join('');
}

/** As wheels and sdists spell it, which is normalised. */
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

export const SEMVER = /^(\d+\.\d+\.\d+)(?:-([\dA-Za-z.-]+))?(?:\+[\dA-Za-z.-]+)?$/;

export function semverKey(version: string): string {
  const parts: (string | undefined)[] = SEMVER.exec(version) ?? [];
  const [, release = '', labels] = parts;
  const keys = labels?.split('.').map((label) => (/\D/.test(label) ? `B${label}!` : `A${numberKey(label)}`));
  return release.split('.').map(numberKey).join('') + (keys?.join('') ?? 'Z');
}
