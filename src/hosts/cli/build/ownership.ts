// Which files under the top of a site are this build's to replace or remove.
import { relative } from 'node:path';
import { toBytes } from '../../../platform/text/encoding/bytes';
import { escapeHtml } from '../../../platform/text/escaping/escape';
import { baseName, directoryOf } from '../../../platform/text/parsing/paths';
import { mayBeOwn, readStamped, shortDigest, type Origin } from './stamp';

const EXTRAS = ['404.html', 'robots.txt', 'sitemap.xml'];

/** `ours` was written for this source, and `settled` in this very place too. `foreign` belongs to another site. */
type Standing = 'settled' | 'ours' | 'foreign' | 'users';

export class Ownership {
  private readonly standings = new Map<string, Standing>();
  private readonly source: string;

  /** `pageNames` are those that a file with the first version of the stamp may have. */
  constructor(
    source: string,
    private readonly out: string,
    private readonly pageNames: string[],
  ) {
    this.source = shortDigest(toBytes(relative(out, source)));
  }

  /** For a file's path from the top of the site. */
  originOf(name: string): Origin {
    return { source: this.source, place: shortDigest(toBytes(directoryOf(name))) };
  }

  /** `path` is absolute. */
  standingOf(path: string): Standing {
    const standing = this.standings.get(path) ?? this.judge(path);
    this.standings.set(path, standing);
    return standing;
  }

  private judge(path: string): Standing {
    const stamp = mayBeOwn(baseName(path)) ? readStamped(path) : undefined;
    if (!stamp) return 'users';
    const name = path.startsWith(this.out) ? path.slice(this.out.length) : undefined;
    if (!stamp.origin) return this.judgeFirstVersion(path, name, stamp.body);
    const isInPlace = name !== undefined && stamp.origin.place === this.originOf(name).place;
    if (stamp.origin.source === this.source) return isInPlace ? 'settled' : 'ours';
    // A site that has the same top is being replaced, or its source has moved.
    return isInPlace ? 'ours' : 'foreign';
  }

  /** Such a stamp tells nothing of where it was written, but the title of a built-in theme does. */
  private judgeFirstVersion(path: string, name: string | undefined, body: string): Standing {
    if (!this.pageNames.includes(baseName(path))) return EXTRAS.includes(name ?? '') ? 'ours' : 'users';
    if (path.endsWith('.json'))
      return readStamped(path.replace(/json$/, 'html')) ? this.standingOf(path.replace(/json$/, 'html')) : 'ours';
    const title = toBytes(`<title>Index of /${escapeHtml(directoryOf(name ?? ''))}`).toString('latin1');
    return ['<', ' &middot; ', ' - '].some((ending) => body.includes(title + ending)) ? 'settled' : 'ours';
  }
}
