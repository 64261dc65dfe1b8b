import { spawnSync } from 'node:child_process';
import { constants, realpathSync, statSync } from 'node:fs';
import { dirname } from 'node:path';

export interface User {
  name: string;
  uid: number;
  gid: number;
  groups: number[];
}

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

/** Whether a user may use an existing path so. */
export function mayUse(user: User, path: string, use: 'read' | 'write'): boolean {
  const wanted = use === 'read' ? constants.R_OK : constants.W_OK | constants.X_OK;
  if (allows(user, realpathSync(path), wanted)) return true;
  // An access control list may grant more than the mode shows. Only root can try that out.
  const flag = use === 'read' ? '-r' : '-w';
  return process.getuid?.() === 0 && spawnSync('test', [flag, path], { uid: user.uid, gid: user.gid }).status === 0;
}

function allows(user: User, path: string, wanted: number): boolean {
  const { mode, uid, gid } = statSync(path);
  const granted = mode >> (uid === user.uid ? 6 : user.groups.includes(gid) ? 3 : 0);
  const isAllowed = user.uid === 0 || (granted & wanted) === wanted;
  return isAllowed && (path === '/' || allows(user, dirname(path), constants.X_OK));
}
