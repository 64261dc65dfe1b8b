// The types and limits that the editing feature shares with the page's script. `?edit=state` returns an `EditingState`.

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

/**
 * What the visitor may edit in a directory. A member is absent if its file cannot be edited. Each `version` identifies
 * the content of the file, and must be sent back with an edit, so that the server notices someone else's change.
 */
export interface EditingState {
  /** The descriptions in `descript.ion`, by the percent-encoded name of their entry. */
  descriptions?: { version: string; texts: Record<string, string | undefined> };
  /** The settings in `.autols`. */
  settings?: { version: string; fields: Field[] };
}
