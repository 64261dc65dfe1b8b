// The record of every way in which the printed configuration differs from the old one. The closing summary is made
// from it, so whoever closes, drops or guesses something has to say so here.
import type { Position } from '../../../platform/errors';
import { oneLine } from '../../../platform/text/escaping/escape';

/** A directive of the old configuration. */
export interface Statement {
  name: string;
  args: string[];
  position: Position;
}

const HEADINGS = {
  closed: 'Closed, although the old server may have served it:',
  dropped: 'Not carried over, or not exactly:',
  guessed: 'Guessed, so please check:',
};

type Kind = keyof typeof HEADINGS;

/** A longer directive is shortened in a note, which still gives its file and line. */
const LONGEST_QUOTATION = 100;

/** A statement that several locations inherit is noted once. */
export class Notes {
  private readonly notes = new Map<string, { kind: Kind; position: Position }>();

  /**
   * Records that requests are refused which the old server may have answered. `decision` is a sentence that tells the
   * operator what to decide. The result is the comment that must be printed above the rule that refuses.
   */
  closed(statement: Statement, reason: string, decision: string): string {
    this.record('closed', statement, `${reason}. ${decision}`);
    return `# Closed for ${oneLine(`${placeOf(statement)}: ${reason}. ${decision}`)}`;
  }

  /** Records a directive that has no effect in the result, or not quite its old one. */
  dropped(statement: Statement, reason: string): void {
    this.record('dropped', statement, reason);
  }

  /** Records something that the input does not say, and that the result assumes. */
  guessed(statement: Statement, assumption: string): void {
    this.record('guessed', statement, assumption);
  }

  /** Every note under its heading, in the order of the input. It is empty if nothing was noted. */
  summary(): string[] {
    const sorted = [...this.notes].sort(
      ([, { position: a }], [, { position: b }]) => a.file.localeCompare(b.file) || a.line - b.line,
    );
    return Object.entries(HEADINGS).flatMap(([kind, heading]) => {
      const lines = sorted.filter(([, note]) => note.kind === kind).map(([text]) => `  ${text}`);
      return lines.length > 0 ? [heading, ...lines] : [];
    });
  }

  private record(kind: Kind, statement: Statement, text: string): void {
    const written = [statement.name, ...statement.args].join(' ').trim();
    const quotation = written.length > LONGEST_QUOTATION ? `${written.slice(0, LONGEST_QUOTATION)}...` : written;
    const parts = [placeOf(statement), quotation, text].filter(Boolean);
    this.notes.set(oneLine(parts.join(': ')), { kind, position: statement.position });
  }
}

/** What a note refers to if it is about a file as a whole. */
export function wholeFile(file: string): Statement {
  return { name: '', args: [], position: { file, line: 1, column: 1 } };
}

function placeOf({ position }: Statement): string {
  return `${position.file}:${position.line}`;
}
