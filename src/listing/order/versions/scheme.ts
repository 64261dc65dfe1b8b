// One name seldom tells how its version is to be read. All the names together do.
import { lookUp } from '../../../platform/engine/arrays';
import type { Scheduler } from '../../../platform/scheduler';
import { baseName } from '../../../platform/text/parsing/paths';
import { dpkgKey, pep440Key, rpmKey, SEMVER, semverKey } from './exact';
import { generalKeyMaker, isPreReleaseWord, PRE_RELEASE_RANKS, type VersionKey } from './general';
import { marksOf, packageIn, sdistIn, type PackageKind } from './packages';

/** For semver, the text around the version, which all the names share. */
export type Scheme = { kind: PackageKind | 'general' } | { kind: 'semver'; prefix: string; suffix: string };

const EXACT_KEYS = { deb: dpkgKey, rpm: rpmKey, wheel: pep440Key };
/** The packages of npm, Helm, Cargo and NuGet, where even `1.0.0-1` is a pre-release. */
const SEMVER_ENDINGS = ['.tgz', '.crate', '.nupkg'];

export async function schemeOf(scheduler: Scheduler, paths: string[]): Promise<Scheme> {
  const generalKey = generalKeyMaker();
  let kind: PackageKind | undefined;
  let hasSdists = false;
  for (const path of paths) {
    const name = baseName(path);
    const found = packageIn(name)?.kind;
    const isSdist = !found && sdistIn(name) !== undefined;
    hasSdists ||= isSdist;
    kind ??= found;
    if (found ? found !== kind : !isSdist && generalKey(path) !== '') return semverOf(scheduler, paths, generalKey);
    if (scheduler.isYieldDue()) await scheduler.yieldIfDue();
  }
  return kind && (!hasSdists || kind === 'wheel') ? { kind } : semverOf(scheduler, paths, generalKey);
}

async function semverOf(scheduler: Scheduler, paths: string[], generalKey: VersionKey): Promise<Scheme> {
  const general: Scheme = { kind: 'general' };
  // What follows a plain release follows the others too.
  let frame: RegExpExecArray | null = null;
  for (const path of paths) {
    const name = baseName(path);
    const found = /^(\D*(?:\d+[A-Za-z_-]\D*)*)\d+\.\d+\.\d+((?:[-_.][A-Za-z].*)?)$/.exec(name);
    if (found && (!frame || (found[1] === frame[1] && found[2].length < frame[2].length))) frame = found;
    if (frame && !name.startsWith(frame[1]) && generalKey(name) !== '') return general;
    if (scheduler.isYieldDue()) await scheduler.yieldIfDue();
  }
  if (!frame || preReleaseWordsIn(frame[2]).length > 0) return general;
  const scheme = { kind: 'semver' as const, prefix: frame[1], suffix: frame[2] };
  for (const path of paths) {
    const parts = semverIn(baseName(path), scheme);
    // Elsewhere, `1.0.0-3` is a revision, `1.0.0-linux` a platform, and `rc10` is meant to follow `rc9`.
    const isClear =
      parts &&
      (!parts[2] ||
        SEMVER_ENDINGS.includes(scheme.suffix) ||
        (lookUp(PRE_RELEASE_RANKS, parts[2].split('.')[0]) && !/[a-z]\d/i.test(parts[2])));
    if (!isClear && generalKey(path) !== '') return general;
    if (scheduler.isYieldDue()) await scheduler.yieldIfDue();
  }
  return scheme;
}

function semverIn(name: string, { prefix, suffix }: { prefix: string; suffix: string }): RegExpExecArray | null {
  return name.startsWith(prefix) && name.endsWith(suffix)
    ? SEMVER.exec(name.slice(prefix.length, name.length - suffix.length))
    : null;
}

/** Wherever they stand, as in `app-nightly-2024-09-15`. */
export function preReleaseWordsIn(name: string): string[] {
  return (name.toLowerCase().match(/[a-z]+/g) ?? []).filter(isPreReleaseWord);
}

export function versionKeyMaker(scheme: Scheme): VersionKey {
  const generalKey = generalKeyMaker();
  return (path, details) => {
    if (scheme.kind === 'general' && !details) return generalKey(path);
    const name = baseName(path);
    if (scheme.kind === 'semver') {
      const parts = semverIn(name, scheme);
      if (parts && details)
        Object.assign(details, {
          label: parts[0],
          marks: parts[2] ? [/^[a-z]+/.exec(parts[2].toLowerCase())?.[0] ?? '~'] : [],
        });
      return parts ? semverKey(parts[0]) : '';
    }
    const found = packageIn(name) ?? (scheme.kind === 'wheel' ? sdistIn(name) : undefined);
    const key = details ? generalKey(path, details) : '';
    if (found && details) details.marks = marksOf(found);
    if (found && details && found.kind !== 'rpm') details.label = found.version.slice(found.version.indexOf(':') + 1);
    return scheme.kind === 'general' ? key : found ? EXACT_KEYS[found.kind](found.version) : '';
  };
}
