// The interface between write.ts, which copies the files, and zip.ts and tar.ts, which know the layouts.
import type { ByteWriter } from './bytes';
import type { Member } from './members';

/**
 * Lays out one archive by appending to `out`. The writer calls `header` and `trailer` for each member in turn, and then
 * `end`. An instance may keep state, so it serves only one archive.
 */
export interface ArchiveFormat {
  mediaType: string;
  /** Whether the writer must compute the CRC-32 of each file, which is slow. */
  needsChecksum: boolean;
  /**
   * Appends what comes before a member's content. Its length must not depend on `checksum`, because the writer first
   * writes it with 0 and overwrites it once the checksum is known.
   */
  header(out: ByteWriter, member: Member, checksum: number): void;
  /** Appends what follows a member's content. `offset` is where the member's header starts in the archive. */
  trailer(out: ByteWriter, member: Member, checksum: number, offset: number): void;
  /** Appends the end of the archive. `offset` is where the last member ends. */
  end(out: ByteWriter, offset: number): void;
}
