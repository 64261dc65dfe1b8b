/** HTML whose links into the tree are left open, as the text outlives changes to the files that it names. */
export type Prose = (string | TreeLink)[];

export interface TreeLink {
  /** Relative, and still percent-encoded. */
  path: string;
  isImage: boolean;
  ifThere: string;
  ifNot: string;
}
