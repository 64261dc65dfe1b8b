// What the server and the page's script agree on. `?edit=state` answers with a `State`.

export const MAX_DESCRIPTION_LENGTH = 1000;

export interface Field {
  name: string;
  label: string;
  /** As the directory's own file has it. */
  value: string;
  /** Whether its items add up, so that the changes of two editors can both be kept. */
  isList: boolean;
  example: string;
  choices: string[];
}

/** A part is absent where it cannot be edited. */
export interface State {
  descriptions?: { version: string; texts: Record<string, string | undefined> };
  settings?: { version: string; fields: Field[] };
}
