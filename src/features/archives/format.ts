import type { ByteWriter } from './bytes';
import type { Member } from './members';

/** Lays out one archive, by appending to `out`. The writer calls it for each member in turn, then for the end. */
export interface ArchiveFormat {
  mediaType: string;
  needsChecksum: boolean;
  /** What comes before the content of a member. Its length never depends on `checksum`. */
  header(out: ByteWriter, member: Member, checksum: number): void;
  /** What follows the content of a member whose header is at `offset`. */
  trailer(out: ByteWriter, member: Member, checksum: number, offset: number): void;
  /** What ends an archive whose members end at `offset`. */
  end(out: ByteWriter, offset: number): void;
}
