// What every dialect is translated into: servers, locations and their settings.
import type { Theme } from '../../../config/settings/choices';
import { parseSetting } from '../../../config/settings/read';
import type { SettingName } from '../../../config/settings/table';
import { messageOf } from '../../../platform/errors';
import { joinList } from '../nginx-conf/write';
import type { Notes, Statement } from './notes';

/** What goes into one server block. */
export interface Server {
  remark?: string;
  text: string;
}

export interface Location {
  /** What follows the word `location`. */
  selector: string[];
  /** `root` or `alias`, with its path. */
  files?: [string, string];
  /** Absent where the location lists nothing. */
  settings?: Translation;
  /** Further directives, such as access rules. */
  lines: string[];
}

/**
 * The settings of one location. A value that autols would refuse becomes a note instead, and the method returns false,
 * so that the caller can close what that value was to hide.
 */
export class Translation {
  readonly values = new Map<SettingName, string>();

  constructor(readonly notes: Notes) {}

  set(name: SettingName, value: string | boolean, from?: Statement): boolean {
    return this.attempt(name, () => (typeof value === 'string' ? value : value ? 'on' : 'off'), from);
  }

  /** Extends a list. */
  add(name: SettingName, items: string[], from?: Statement): boolean {
    const results = items.map((item) => {
      const earlier = this.values.get(name) ?? '';
      return this.attempt(
        name,
        () => (earlier === 'off' || earlier === '' ? '' : `${earlier} `) + joinList([item]),
        from,
      );
    });
    return results.every(Boolean);
  }

  /** Links a stylesheet or a script, for which the modern theme has a section. */
  link(section: 'CSSSource' | 'JSSource', url: string, from: Statement): void {
    if (!this.values.has('theme')) this.add('sections', this.values.has('sections') ? [section] : ['Body', section]);
    this.add('variables', [`${section}=${url}`], from);
  }

  private attempt(name: SettingName, text: () => string, from: Statement | undefined): boolean {
    try {
      const value = text();
      parseSetting(name, value);
      this.values.set(name, value);
      return true;
    } catch (error) {
      if (!from) throw error;
      this.notes.dropped(from, messageOf(error));
      return false;
    }
  }
}

/** A start without what the old lister did not show. */
export function plainTheme(notes: Notes, theme?: Theme): Translation {
  const settings = new Translation(notes);
  if (theme) {
    settings.set('theme', theme);
    return settings;
  }
  settings.set('sort', 'name');
  for (const name of ['header', 'readme', 'footer'] as const) settings.set(name, 'off');
  return settings;
}
