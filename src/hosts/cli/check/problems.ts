import { isAppError, withPosition, type Position } from '../../../platform/errors';
import { oneLine } from '../../../platform/text/escaping/escape';
import { readInput } from '../input';

const MAX_EXCERPT = 120;

export interface Problem {
  message: string;
  position?: Position;
  /** Worth a look, but possibly meant. */
  isHint?: boolean;
}

/** The fault that `action` throws, if any. `position` serves for one that has no place of its own. */
export function problemsOrError(action: () => Problem[], position?: Position): Problem[] {
  try {
    return action();
  } catch (error) {
    if (!isAppError(error)) throw error;
    return [{ message: error.message, position: error.position ?? position }];
  }
}

/** As a compiler would print it: the place, the message, the line, and a caret under the column. */
export function formatProblem({ message, position, isHint }: Problem): string {
  const heading = oneLine(withPosition(`${isHint ? 'hint' : 'error'}: ${message}`, position));
  const line = position && lineAt(position);
  if (!position || line === undefined) return heading;
  const start = Math.max(0, position.column - MAX_EXCERPT / 2);
  const excerpt = oneLine(line.slice(start, start + MAX_EXCERPT).replaceAll('\t', ' '));
  return `${heading}\n    ${excerpt}\n    ${' '.repeat(position.column - 1 - start)}^`;
}

function lineAt({ file, line }: Position): string | undefined {
  try {
    return readInput(file)
      .split('\n')
      .at(line - 1);
  } catch {
    return undefined;
  }
}
