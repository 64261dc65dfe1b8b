// Reads the table of mounts. Revalidating a cached result depends on whether a file system's ctimes can be trusted.
// The rules for uploads need to know where mounts begin, and which names their file systems can store.
import { fromBytes } from '../text/encoding/bytes';
import { withSlash } from '../text/parsing/paths';
import { tryStatUntracked, tryReadFile } from './untracked';

const MOUNT_TABLE = '/proc/self/mountinfo';

/** Of the file systems without a block device, those whose ctimes are known to follow every change. */
const RELIABLE_TYPES = ['btrfs', 'bcachefs', 'zfs', 'overlay', 'tmpfs', 'nfs', 'nfs4', 'ceph'];

/** The file systems of Windows, as on USB disks and SMB shares. `fuseblk` is NTFS or exFAT with a FUSE driver. */
const WINDOWS_TYPES = ['vfat', 'msdos', 'exfat', 'ntfs', 'ntfs3', 'fuseblk', 'cifs', 'smb3'];

export interface Mount {
  /** The directory at which it is mounted, with a slash at its end. */
  point: string;
  type: string;
  isReadOnly: boolean;
}

/**
 * Whether all of these devices have ctimes that follow every change. FUSE and SMB mounts, such as those of object
 * stores, can make their times up. Outside Linux there is no table of mounts to ask, so the answer is no.
 */
export function haveReliableCtimes(devices: number[]): boolean {
  if (!tryStatUntracked(MOUNT_TABLE)) return false;
  // A file system without a block device has the major number 0. Those with a block device are trusted.
  const virtual = devices.filter((device) => Math.floor(device / 256) % 4096 === 0);
  const table = virtual.length > 0 ? tryReadFile(MOUNT_TABLE)?.toString() : '';
  return (
    table !== undefined &&
    virtual.every((device) => {
      // The table writes a device as "major:minor", and Linux splits the bits of the minor number into two groups.
      const at = table.indexOf(` 0:${(device % 256) + 256 * Math.floor(device / 2 ** 20)} `);
      // Only the subvolumes of btrfs have numbers that are not in the table.
      if (at < 0) return true;
      const type = table.indexOf(' - ', at) + 3;
      return RELIABLE_TYPES.includes(table.slice(type, table.indexOf(' ', type)));
    })
  );
}

/**
 * Returns all mounts. Two mounts of one file system have the same device number, so a stat cannot tell them apart.
 * Outside Linux the list is empty.
 */
export function readMounts(): Mount[] {
  const table = tryStatUntracked(MOUNT_TABLE) && tryReadFile(MOUNT_TABLE);
  // The table writes spaces, tabs, newlines and backslashes as three octal digits.
  const unescape = (path: string): string =>
    path.replace(/\\([0-7]{3})/g, (_, digits: string) => String.fromCharCode(parseInt(digits, 8)));
  const lines = table ? fromBytes(table).split('\n').filter(Boolean) : [];
  return lines.map((line) => {
    const fields = line.split(' ');
    return {
      point: withSlash(unescape(fields[4])),
      type: fields[fields.indexOf('-') + 1],
      isReadOnly: fields[5].startsWith('ro'),
    };
  });
}

/** Returns the mount that holds a directory. Of several at one point, the last covers the others. */
export function mountOf(realPath: string, mounts: Mount[]): Mount | undefined {
  let found: Mount | undefined;
  for (const mount of mounts)
    if (realPath.startsWith(mount.point) && mount.point.length >= (found?.point.length ?? 0)) found = mount;
  return found;
}

/**
 * Whether a directory is on a file system of Windows. Those forbid some characters in names, and usually give every
 * file the owner that the mount options name.
 */
export function isOnWindowsDisk(realPath: string): boolean {
  return WINDOWS_TYPES.includes(mountOf(realPath, readMounts())?.type ?? '');
}
