import type { Position } from '../../platform/errors';
import type { Matcher } from '../../platform/text/matching/star-pattern';

export interface Options {
  // Of `list`
  versionspaces?: boolean;
  versionheaders?: boolean;
  showdates?: boolean;
  allowmultiple?: boolean;
  marklatest?: boolean;
  suffixes?: string[];
  sortby?: 'version' | 'name' | 'date';
  // Of `name` and the headings
  level?: number;
  hide?: boolean;
  /** The source of a regular expression for the browser. */
  hideunless?: string;
  buttongroup?: string;
  // Of `buttonbar`
  maxlevel?: number;
  label?: string;
  hidebutton?: string;
  showbutton?: string;
  // Of the whole file
  recursive?: boolean;
}

export interface Rule {
  kind: 'print' | 'printfile' | 'list' | 'ignore' | 'name' | 'heading' | 'buttonbar';
  argument: string;
  position: Position;
  /** With the globals that were in force. */
  options: Options;
  headingLevel?: number;
  /** Of `list` and `ignore`: a regular expression as ECMAScript has it, a glob, or the answer for every name. */
  pattern?: { source: string } | { glob: string } | { always: boolean };
  /** The pattern, once it has been used. */
  matches?: Matcher;
  /** A list of just this rule, which all the files that it takes share. */
  alone?: Rule[];
}

export interface Warning {
  message: string;
  position: Position;
}

export interface Rules {
  path: string;
  rules: Rule[];
  isRecursive: boolean;
  warnings: Warning[];
}
