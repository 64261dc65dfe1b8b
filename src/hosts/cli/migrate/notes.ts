// Records every way in which the printed configuration differs from the old one. The summary at the end of the output
// is made from these notes, so any code that closes, drops or guesses something has to record it here. migrate.ts
// explains those three kinds.
import type { Position } from '../../../platform/errors';
import { oneLine } from '../../../platform/text/escaping/escape';

/** A directive of the old configuration, in a form that all dialects share. */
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

/** The notes of one run. Equal notes are merged, so a directive that several locations inherit is mentioned once. */
export class Notes {
  private readonly notes = new Map<string, { kind: Kind; position: Position }>();

  /**
   * Records that requests are refused which the old server may have answered. `decision` is a sentence that says what
   * the operator has to decide. Returns the comment that must be printed above the rule that refuses.
   */
  closed(statement: Statement, reason: string, decision: string): string {
    this.record('closed', statement, `${reason}. ${decision}`);
    return `# Closed for ${oneLine(`${fileAndLineOf(statement)}: ${reason}. ${decision}`)}`;
  }

  /** Records a directive that has no effect in the result, or not quite its old one. */
  dropped(statement: Statement, reason: string): void {
    this.record('dropped', statement, reason);
  }

  /** Records something that the input does not say, and that the result assumes. */
  guessed(statement: Statement, assumption: string): void {
    this.record('guessed', statement, assumption);
  }

  /** Returns the lines of the summary: the notes of each kind under a heading, by file and line. It may be empty. */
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
    const parts = [fileAndLineOf(statement), quotation, text].filter(Boolean);
    this.notes.set(oneLine(parts.join(': ')), { kind, position: statement.position });
  }
}

/** Returns a stand-in for a statement, for a note that is about a file as a whole. */
export function wholeFile(file: string): Statement {
  return { name: '', args: [], position: { file, line: 1, column: 1 } };
}

function fileAndLineOf({ position }: Statement): string {
  return `${position.file}:${position.line}`;
}
