// The form in which rendered Markdown is cached. markdown/sanitize.ts produces it, and links.ts turns it into HTML.

/**
 * Pieces of HTML, with each relative hyperlink or image left undecided. The cached fragment stays valid while the files
 * that it refers to come and go, so those are checked whenever a page is made.
 */
export type RenderedMarkdown = (string | RelativeLink)[];

/** A tag that refers to a path relative to the directory, in both forms that it can take. */
export interface RelativeLink {
  /** The relative path, still percent-encoded, without query or fragment. */
  path: string;
  isImage: boolean;
  /** The HTML to write if the path leads to something that visitors can fetch. */
  ifThere: string;
  /** The HTML to write otherwise. */
  ifNot: string;
}
