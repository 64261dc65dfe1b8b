import type { Order } from '../order/keys';
import type { Query } from '../request/query';
import type { ReleasePage } from '../rules/page';
import type { Contents, Entry, Rows } from '../scan/model';
import type { Settings } from '../settings/table';

/** What a page shows beyond names. The rest is never read from the disk. */
export interface Needs {
  stats?: boolean;
  documents?: boolean;
  descriptions?: boolean;
  release?: boolean;
}

export interface Document {
  name: string;
  /** `link` is for one that is too large to show. */
  format: 'markdown' | 'text' | 'nfo' | 'html' | 'link';
  text: string;
}

export type Documents = Partial<Record<'header' | 'readme' | 'footer', { name: string; html: string }>>;

/** One listing, as every template and format sees it. */
export interface Listing {
  settings: Settings;
  query: Query;
  uri: string;
  parent?: Entry;
  /** In order; under paging, this page's. */
  batches: Rows[];
  shownCount: number;
  known: Contents['known'];
  /** Over all pages. */
  directoryCount: number;
  fileCount: number;
  /** The column that is sorted by: every order of names is `name` here. */
  order: Order;
  pageSize: number;
  hasDescriptions: boolean;
  documents: Documents;
  release?: ReleasePage;
  /** Why a search did not cover the whole tree. */
  stoppedEarly?: string;
  /** In a static build, what follows a directory's slash in a link to its page. */
  pageName?: string;
}
