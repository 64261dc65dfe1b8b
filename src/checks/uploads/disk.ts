// Checks the directories of shares against the machine. A worker asks about itself, and `autols check` about the user
// that workers run as.
import { valueOf, type Block } from '../../config/nginx/blocks';
import { realDirectory } from '../../config/nginx/served';
import type { Directive } from '../../config/nginx/syntax';
import { isOnWindowsDisk } from '../../platform/disk/mounts';
import { tryStatUntracked } from '../../platform/disk/untracked';
import { flatMap } from '../../platform/engine/arrays';
import type { Problem } from '../problem';
import { sharesIn } from './share';

export interface Workers {
  /** The name and the number of their user, where those are known. */
  user?: string;
  uid?: number;
  mayWrite: (directory: string) => boolean;
  /** Where nginx keeps request bodies without a `client_body_temp_path`, if that is known. */
  defaultBodyDirectory?: string;
}

export function checkShareDirectories(servers: Block[], definitions: Directive[], workers: Workers): Problem[] {
  'use lazy';
  return flatMap(sharesIn(servers, definitions), ({ block, path, actions, position }): Problem[] => {
    if (path === undefined || actions.length === 0) return [];
    const stats = tryStatUntracked(path);
    const user = workers.user ?? 'USER';
    const mayWrite = stats !== undefined && workers.mayWrite(path);
    if (stats && stats.uid !== workers.uid && isOnWindowsDisk(realDirectory(path))) {
      // nginx sets the time or the mode of each new file, which most drivers allow only to the owner of the mount.
      const message = `${path} is on a FAT, exFAT, NTFS or SMB disk that belongs to another user than nginx's workers, so uploads ${mayWrite ? 'may' : 'will'} fail; mount it with the option uid=${workers.uid ?? user}`;
      return [{ message, position, isHint: mayWrite }];
    }
    if (!stats || !mayWrite) {
      const command = stats ? `chown -R ${user} ${path}` : `install -d -o ${user} ${path}`;
      const placeholder = workers.user ? '' : ", with the workers' user";
      return [{ message: `nginx's workers cannot write in ${path}; as root${placeholder}, run: ${command}`, position }];
    }
    const bodies = valueOf(block, 'client_body_temp_path') ?? workers.defaultBodyDirectory ?? '';
    const bodiesStats = actions.includes('upload') && bodies.startsWith('/') ? tryStatUntracked(bodies) : undefined;
    if (!bodiesStats || bodiesStats.dev === stats.dev) return [];
    const message = `nginx receives uploads in ${bodies}, on another file system than ${path}, and its worker answers nobody while it copies each one; set client_body_temp_path to a directory on the same file system that is not served`;
    return [{ message, position, isHint: true }];
  });
}
