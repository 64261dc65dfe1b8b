// Names that say which rules their version follows. Signatures and checksums beside them count too.
import { textBefore } from '../../../platform/engine/strings';
import { PEP_440 } from './exact';
import { isPreReleaseWord } from './general';

export type PackageKind = 'deb' | 'rpm' | 'wheel';

export interface Package {
  kind: PackageKind;
  version: string;
}

const MAY_BE_ONE = /\.(?:[ud]?deb|dsc|changes|buildinfo|orig|debian|diff|d?rpm|whl)\b/;
const DEB =
  /^[^_]+_(\d[\w.+~:%-]*?)(?:_[a-z\d-]+\.(?:[ud]?deb|changes|buildinfo)|\.(?:deb|dsc|diff\.gz|(?:orig(?:-[\w-]+)?|debian)\.tar))\b/;
const RPM = /^.+-(\d[^-]*-[^-]+)\.[^.-]+\.d?rpm\b/;
const WHEEL = /^[^-]+-([^-]+)(?:-[^-]+){3,4}\.whl\b/;
const SDIST = /^.+?-(\d[^-]*?)\.(?:tar\.gz|zip)\b/;

export function packageIn(name: string): Package | undefined {
  if (!MAY_BE_ONE.test(name)) return undefined;
  const deb = DEB.exec(name)?.[1];
  if (deb !== undefined) return { kind: 'deb', version: deb.replace(/%3a/i, ':') };
  const rpm = RPM.exec(name)?.[1];
  if (rpm !== undefined) return { kind: 'rpm', version: rpm };
  const wheel = WHEEL.exec(name)?.[1];
  return wheel !== undefined && PEP_440.test(wheel) ? { kind: 'wheel', version: wheel } : undefined;
}

/** Only beside wheels is a tarball known to be Python's. */
export function sdistIn(name: string): Package | undefined {
  const version = SDIST.exec(name)?.[1];
  return version !== undefined && PEP_440.test(version) ? { kind: 'wheel', version } : undefined;
}

export function marksOf({ kind, version }: Package): string[] {
  const lower = version.toLowerCase();
  if (kind === 'wheel') return (textBefore(lower, /\+/).match(/[a-z]+/g) ?? []).filter((word) => word !== 'post');
  const words = (lower.match(/[a-z]+/g) ?? []).filter((word) => word === 'exp' || isPreReleaseWord(word));
  // In a revision, a tilde marks a backport or the distribution that it was built for.
  const upstream = lower.includes('-') ? lower.slice(0, lower.lastIndexOf('-')) : lower;
  const tilded = upstream.match(/~(?!bpo|deb|ubuntu|dfsg|ds|\d)[a-z]*/g) ?? [];
  const lettered = /\d([ab])\d+$/.exec(textBefore(upstream, /[+~^]/));
  return [...words, ...tilded.map((word) => word.slice(1) || '~'), ...(lettered ? [lettered[1]] : [])];
}
