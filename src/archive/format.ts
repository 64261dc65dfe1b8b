import type { Member } from './members';

/** Lays out one archive. The writer calls it for each member in turn, and then for the end. */
export interface ArchiveFormat {
  mediaType: string;
  needsChecksum: boolean;
  /** What comes before the content of a member. Its length never depends on `checksum`. */
  header(member: Member, checksum: number): Buffer;
  /** What follows the content of a member whose header is at `offset`. */
  trailer(member: Member, checksum: number, offset: number): Buffer;
  /** What ends an archive whose members end at `offset`. */
  end(offset: number): Buffer[];
}
