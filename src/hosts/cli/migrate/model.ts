import { parseSetting } from '../../../config/settings/read';
import type { SettingName } from '../../../config/settings/table';
import { messageOf, type Position } from '../../../platform/fault';
import { joinList } from '../nginx-conf/write';

/** A directive of the old configuration. */
export interface Statement {
  name: string;
  args: string[];
  position: Position;
}

export interface Location {
  /** What follows the word `location`. */
  selector: string[];
  remark?: string;
  /** `root` or `alias`, with its path. */
  files?: [string, string];
  /** Absent where the location lists nothing. */
  settings?: Translation;
  children: Location[];
}

/** What could not be carried over. A statement that several locations inherit is noted once. */
export class Notes {
  private readonly lines = new Map<string, Position>();

  add({ name, args, position }: Statement, reason: string): void {
    this.lines.set(`${position.file}:${position.line}: ${[name, ...args].join(' ')}: ${reason}`, position);
  }

  all(): string[] {
    return [...this.lines]
      .sort(([, a], [, b]) => a.file.localeCompare(b.file) || a.line - b.line)
      .map(([line]) => line);
  }
}

/** The settings of one location. A value that autols would refuse becomes a note instead. */
export class Translation {
  readonly values = new Map<SettingName, string>();

  constructor(readonly notes: Notes) {}

  set(name: SettingName, value: string | boolean, from?: Statement): void {
    this.attempt(name, () => (typeof value === 'string' ? value : value ? 'on' : 'off'), from);
  }

  /** Extends a list. */
  add(name: SettingName, items: string[], from?: Statement): void {
    for (const item of items) {
      const earlier = this.values.get(name) ?? 'off';
      this.attempt(name, () => (earlier === 'off' ? '' : `${earlier} `) + joinList([item]), from);
    }
  }

  /** Turns on the section of a built-in theme that links to a stylesheet or a script. */
  link(section: 'CSSSource' | 'JSSource', url: string, from: Statement): void {
    this.add('sections', this.values.has('sections') ? [section] : ['Body', section]);
    this.add('variables', [`${section}=${url}`], from);
  }

  private attempt(name: SettingName, text: () => string, from: Statement | undefined): void {
    try {
      const value = text();
      parseSetting(name, value);
      this.values.set(name, value);
    } catch (error) {
      if (!from) throw error;
      this.notes.add(from, messageOf(error));
    }
  }
}

/** A start for the modern theme, without what the old lister did not show. */
export function plainModern(notes: Notes): Translation {
  const settings = new Translation(notes);
  settings.set('sort', 'name');
  for (const name of ['header', 'readme', 'footer'] as const) settings.set(name, 'off');
  return settings;
}
