import { tryStatUntracked, tryReadFile } from './untracked';

const MOUNTS = '/proc/self/mountinfo';

/** Of the file systems without a block device, those whose ctimes are known to follow every change. */
const KEEP_TIMES = ['btrfs', 'bcachefs', 'zfs', 'overlay', 'tmpfs', 'nfs', 'nfs4', 'ceph'];

/** FUSE and SMB mounts, such as of object stores, can make their times up. So might any outside Linux. */
export function keepTimes(devices: number[]): boolean {
  if (!tryStatUntracked(MOUNTS, true)) return false;
  const virtual = devices.filter((device) => Math.floor(device / 256) % 4096 === 0);
  const table = virtual.length > 0 ? tryReadFile(MOUNTS)?.toString() : '';
  return (
    table !== undefined &&
    virtual.every((device) => {
      const at = table.indexOf(` 0:${(device % 256) + 256 * Math.floor(device / 2 ** 20)} `);
      // Only the subvolumes of btrfs have numbers that are not in the table.
      if (at < 0) return true;
      const type = table.indexOf(' - ', at) + 3;
      return KEEP_TIMES.includes(table.slice(type, table.indexOf(' ', type)));
    })
  );
}
