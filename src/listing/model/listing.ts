import type { Translations } from '../../config/language/translations';
import type { NameKey, Order } from '../../config/settings/orders';
import type { Settings } from '../../config/settings/table';
import type { Contents, Directory, Entry, Annotation, Rows } from './entries';
import type { Query } from './query';

/** What a page shows beyond names. `columns` is for those of `$autols_columns`. The rest is never read from the disk. */
export type Needs = Partial<Record<'stats' | 'documents' | 'release' | 'columns' | Annotation, boolean>>;

export interface ShownDocument {
  name: string;
  /** To go inside a page. */
  html: string;
  /** Of an HTML file: all of it, with any start or end of a page. */
  whole?: string;
}

export type Documents = Partial<Record<'header' | 'readme' | 'footer', ShownDocument>>;

/** What the page that is to be rendered asks of a listing. */
export interface Wants {
  needs: Needs;
  /** The order where neither the operator nor the visitor names one. */
  nameKey: NameKey;
  /** For a format that holds only some of the files, and no directory. It is not cut into pages. */
  keeps?: (name: string) => boolean;
  /** For one that holds only so many of the newest, whatever the order. */
  newest?: number;
}

export interface ReleasePage {
  html: string;
  /** For the head of the page. */
  style: string;
  /** The rules print a page head of their own, so no template frames them. */
  isWholePage: boolean;
}

/** One listing, as every template and format sees it. */
export interface Listing {
  settings: Settings;
  translations: Translations;
  query: Query;
  uri: string;
  parent?: Entry;
  /** In order; under paging, this page's. */
  batches: Rows[];
  shownCount: number;
  /** What the broken links among them count as their size: the length of what they point to. */
  brokenBytes: number;
  /** Whether a relative link to the directory at this URI, above this one, would lead to a page. */
  leadsUpTo: (uri: string) => boolean;
  known: Contents['known'];
  /** Over all pages. */
  directoryCount: number;
  fileCount: number;
  /** The column that is sorted by: every order of names is `name` here. */
  order: Order;
  pageSize: number;
  /** Those that some entry on the page has. */
  annotations: Annotation[];
  documents: Documents;
  release?: ReleasePage;
  /** Why a search did not cover the whole tree. */
  stoppedEarly?: string;
  /** In a static build, what follows a directory's slash in a link to its page. */
  pageName?: string;
}

/** What a directory offers to every output: its visible entries, as far as the features leave them. */
export interface VisibleDirectory {
  directory: Directory;
  /** Hidden entries included, for finding a README or a file of descriptions. */
  all: Contents;
  contents: Contents;
  /** Present where a feature has chosen the entries, and lays them out itself. */
  releaseLayout?: {
    /** Logs what the operator should know. */
    report(): void;
    layOut(batches: Rows[]): Promise<ReleasePage>;
  };
}
