// The types and limits that the editing feature shares with the page's script. `?edit=state` returns a `EditingState`.

export const MAX_DESCRIPTION_LENGTH = 1000;

/** One field of the settings form. */
export interface Field {
  name: string;
  label: string;
  /** The value in this directory's own `.autols` file, without anything inherited. */
  value: string;
  /** Whether the value is a list of items. If so, the script can merge the changes of two editors. */
  isList: boolean;
  example: string;
  /** The values to choose from. It is empty for a field of free text. */
  choices: string[];
}

/** A member is absent if that file cannot be edited. `version` must be sent back with an edit; `texts` is by href. */
export interface EditingState {
  descriptions?: { version: string; texts: Record<string, string | undefined> };
  settings?: { version: string; fields: Field[] };
}
