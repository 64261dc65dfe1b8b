// The interface between write.ts, which copies the files, and zip.ts and tar.ts, which know the layouts.
// The browser makes its zips with zip.ts too, so that file, bytes.ts and this one use nothing of njs.
import type { ByteWriter } from './bytes';

/** What an archive records about one of its files or directories. */
export interface Member {
  /** The path inside the archive, as bytes. That of a directory ends in a slash. */
  name: Uint8Array;
  /** Whether the name is valid UTF-8, which zip records in a flag. */
  isUtf8: boolean;
  isFile: boolean;
  /** The size in bytes, which is 0 for a directory. */
  size: number;
  /** The permission bits. */
  mode: number;
  /** The modification time in whole seconds since 1970. */
  mtime: number;
}

/**
 * Lays out one archive by appending to `out`. The writer calls `header` and `trailer` for each member in turn, and then
 * `end`. An instance may keep state, so it serves only one archive.
 */
export interface ArchiveFormat<Bytes extends Uint8Array = Uint8Array> {
  mediaType: string;
  /** Whether the writer must compute the CRC-32 of each file, which is slow. */
  needsChecksum: boolean;
  /**
   * Appends what comes before a member's content. Its length must not depend on `checksum`, because the writer first
   * writes it with 0 and overwrites it once the checksum is known.
   */
  header(out: ByteWriter<Bytes>, member: Member, checksum: number): void;
  /** Appends what follows a member's content. `offset` is where the member's header starts in the archive. */
  trailer(out: ByteWriter<Bytes>, member: Member, checksum: number, offset: number): void;
  /** Appends the end of the archive. `offset` is where the last member ends. */
  end(out: ByteWriter<Bytes>, offset: number): void;
}
