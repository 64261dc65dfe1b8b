// What `?edit=state` answers. The page's script reads it by these types too.

export interface Field {
  name: string;
  label: string;
  /** As the directory's own file has it. */
  value: string;
  example: string;
  choices: string[];
}

/** A part is absent where it cannot be edited. */
export interface State {
  descriptions?: { version: string; texts: Record<string, string | undefined> };
  settings?: { version: string; fields: Field[] };
}
