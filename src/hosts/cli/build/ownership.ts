// Decides from a file's stamp (see stamp.ts) whether this build may replace or remove it.
import { relative } from 'node:path';
import { toBytes } from '../../../platform/text/encoding/bytes';
import { escapeHtml } from '../../../platform/text/escaping/escape';
import { baseName, directoryOf } from '../../../platform/text/parsing/paths';
import { mayBeBuiltName, readStamped, shortDigest, type Origin } from './stamp';

/** The files that a build writes only at the top of the site. */
const EXTRAS = ['404.html', 'robots.txt', 'sitemap.xml'];

/**
 * Whom a file belongs to:
 * - `ours-in-place`: a build of this source wrote it, in the directory where it is now.
 * - `ours`: it belongs to this site, but it or the source has been moved or copied since, or its stamp does not say.
 * - `other-site`: the build of another site wrote it, such as one whose top is a subdirectory of this one.
 * - `user`: it has no valid stamp, so the user wrote or changed it.
 */
type Owner = 'ours-in-place' | 'ours' | 'other-site' | 'user';

export class Ownership {
  private readonly owners = new Map<string, Owner>();
  /** The digest of this build's source, as in `Origin`. */
  private readonly source: string;

  /** `pageNames` are the names under which a page with a version 1 stamp is recognised. */
  constructor(
    source: string,
    private readonly out: string,
    private readonly pageNames: string[],
  ) {
    this.source = shortDigest(toBytes(relative(out, source)));
  }

  /** Returns the origin that this build stamps on a file. `name` is its path from the top of the site. */
  originOf(name: string): Origin {
    return { source: this.source, directoryDigest: shortDigest(toBytes(directoryOf(name))) };
  }

  /** Returns the owner of the file at an absolute path. The answer is remembered, so each file is read only once. */
  ownerOf(path: string): Owner {
    const owner = this.owners.get(path) ?? this.findOwner(path);
    this.owners.set(path, owner);
    return owner;
  }

  private findOwner(path: string): Owner {
    const stamp = mayBeBuiltName(baseName(path)) ? readStamped(path) : undefined;
    if (!stamp) return 'user';
    const name = path.startsWith(this.out) ? path.slice(this.out.length) : undefined;
    if (!stamp.origin) return this.findOwnerOfVersion1(path, name, stamp.body);
    const isInPlace = name !== undefined && stamp.origin.directoryDigest === this.originOf(name).directoryDigest;
    if (stamp.origin.source === this.source) return isInPlace ? 'ours-in-place' : 'ours';
    // Another source with the same top means that this build replaces that site, or that the source has moved.
    return isInPlace ? 'ours' : 'other-site';
  }

  /**
   * A version 1 stamp does not say where the file was written, but the title of a built-in theme does. A JSON file has
   * no title, so it is treated like the page beside it.
   */
  private findOwnerOfVersion1(path: string, name: string | undefined, body: string): Owner {
    if (!this.pageNames.includes(baseName(path))) return EXTRAS.includes(name ?? '') ? 'ours' : 'user';
    if (path.endsWith('.json'))
      return readStamped(path.replace(/json$/, 'html')) ? this.ownerOf(path.replace(/json$/, 'html')) : 'ours';
    const title = toBytes(`<title>Index of /${escapeHtml(directoryOf(name ?? ''))}`).toString('latin1');
    return ['<', ' &middot; ', ' - '].some((ending) => body.includes(title + ending)) ? 'ours-in-place' : 'ours';
  }
}
