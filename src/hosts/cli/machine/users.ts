// Looks up system users and their file permissions, to find out what nginx's workers will be able to read and write.
import { spawnSync } from 'node:child_process';
import { constants, realpathSync, statSync } from 'node:fs';
import { dirname } from 'node:path';

export interface User {
  name: string;
  uid: number;
  gid: number;
  groups: number[];
}

/** Returns the user of that name, or undefined if there is none. Node cannot look users up, so this runs `id`. */
export function userNamed(name: string): User | undefined {
  const [uid, gid, groups] = ['-u', '-g', '-G'].map((flag) =>
    spawnSync('id', [flag, '--', name], { encoding: 'utf8' }),
  );
  if (uid.status !== 0) return undefined;
  return {
    name,
    uid: Number(uid.stdout),
    gid: Number(gid.stdout),
    groups: groups.stdout.trim().split(' ').map(Number),
  };
}

/** Whether a user may read an existing path, or create files in an existing directory. */
export function mayUse(user: User, path: string, use: 'read' | 'write'): boolean {
  const wanted = use === 'read' ? constants.R_OK : constants.W_OK | constants.X_OK;
  if (modeAllows(user, realpathSync(path), wanted)) return true;
  // An access control list may grant more than the mode shows. Only root can test that, by acting as the user.
  const flag = use === 'read' ? '-r' : '-w';
  return process.getuid?.() === 0 && spawnSync('test', [flag, path], { uid: user.uid, gid: user.gid }).status === 0;
}

/**
 * Whether the mode of `path` gives the user the `wanted` permission bits, and all directories above let the user in.
 */
function modeAllows(user: User, path: string, wanted: number): boolean {
  const { mode, uid, gid } = statSync(path);
  // The mode has three bits each for the owner, the group and others, in that order.
  const granted = mode >> (uid === user.uid ? 6 : user.groups.includes(gid) ? 3 : 0);
  const isAllowed = user.uid === 0 || (granted & wanted) === wanted;
  return isAllowed && (path === '/' || modeAllows(user, dirname(path), constants.X_OK));
}
