// An nginx configuration that can be edited and printed again. Edits are recorded per directive and spliced into the
// original text, so everything else stays as it was written: comments, layout and Lua code.
import { dirname, resolve } from 'node:path';
import { filesMatching, readWithIncludes } from '../../../../config/nginx/includes';
import { everyDirective, parseConfiguration, type Directive } from '../../../../config/nginx/syntax';
import { withSlash } from '../../../../platform/text/parsing/paths';
import { readInput } from '../../input';
import { refuseTemplate } from './placeholders';

interface File {
  text: string;
  directives: Directive[];
}

export class Source {
  /** The top-level directives, with each `include` at any depth replaced by the directives of its files. */
  readonly directives: Directive[];
  /** The `include` directives whose file was not found. */
  readonly missing: Directive[] = [];
  /** The text of every file that was read. */
  readonly texts: string[] = [];
  private readonly top: File;
  /**
   * Each directive as it was parsed, with its file. This map and the next three are keyed by a directive's `span`
   * object, because `expand` copies block directives, and the copy shares that object with the original.
   */
  private readonly written = new Map<Directive['span'], { file: File; directive: Directive }>();
  private readonly included = new Map<Directive['span'], File[]>();
  private readonly removed = new Set<Directive['span']>();
  private readonly added = new Map<Directive['span'], string[]>();

  constructor(private readonly path: string) {
    // This first reading only validates: it throws for a cycle of includes and for too many files. Each file is checked
    // for unfilled placeholders, such as Ansible's `{{ root }}`, first. Those would otherwise look like a syntax error.
    const read = (file: string): string => {
      const text = readInput(file);
      this.texts.push(text);
      refuseTemplate(file, text, this.texts);
      return text;
    };
    readWithIncludes(path, { directory: withSlash(resolve(dirname(path))), read });
    this.top = this.read(path);
    this.directives = this.expand(this.top.directives);
  }

  /** Leaves a directive out of the printed text. */
  remove({ span }: Directive): void {
    this.removed.add(span);
  }

  /** Adds lines at the end of a block in the printed text. */
  append({ span }: Directive, lines: string[]): void {
    if (lines.length > 0) this.added.set(span, lines);
  }

  /**
   * Returns the edited content of a block, or of the whole main file if there is no block. An `include` is replaced by
   * the text of its files only if there are edits in them.
   */
  contentOf(block: Directive | undefined): string {
    const { file = this.top, directive } = (block && this.written.get(block.span)) ?? {};
    const text = directive ? this.body(file, directive) : this.splice(file, file.directives, 0, file.text.length);
    // The block's indentation is removed, unless that could change Lua code or a string of several lines.
    const hasMultilineText =
      /_by_lua/.test(text) ||
      everyDirective(block?.children ?? []).some(({ args }) => args.some((word) => word.text.includes('\n')));
    const indent = hasMultilineText ? '' : (/^[ \t]*(?=\S)/m.exec(text)?.[0] ?? '');
    return text.replaceAll(`\n${indent}`, '\n').trim();
  }

  private read(path: string): File {
    const text = readInput(path);
    const file = { text, directives: parseConfiguration(path, text) };
    for (const directive of everyDirective(file.directives)) this.written.set(directive.span, { file, directive });
    return file;
  }

  /** Returns the directives with each `include` replaced by the directives of its files. */
  private expand(directives: Directive[]): Directive[] {
    return directives.flatMap((directive) => {
      const { name, args, children, span } = directive;
      if (children) return [{ ...directive, children: this.expand(children) }];
      if (name !== 'include' || args.length !== 1) return [directive];
      const paths = filesMatching(resolve(dirname(this.path), args[0].text));
      if (!paths) this.missing.push(directive);
      const files = (paths ?? []).map((path) => this.read(path));
      this.included.set(span, files);
      return files.flatMap((file) => this.expand(file.directives));
    });
  }

  /** Returns the edited text between the braces of a block. */
  private body(file: File, { span, children = [] }: Directive): string {
    return this.splice(file, children, span.body, span.end - 1);
  }

  /** Returns the text of a file between two offsets, with the edits to the `directives` in that range applied. */
  private splice(file: File, directives: Directive[], from: number, to: number): string {
    const { text } = file;
    const pieces: string[] = [];
    let offset = from;
    for (const directive of directives) {
      const { start, end } = directive.span;
      const textBefore = text.slice(text.lastIndexOf('\n', start) + 1, start);
      // Only the next 1,000 characters are looked at, so that this does not copy the rest of a large file each time.
      const restOfLine = /^[ \t]*(?:#.*)?\n/.exec(text.slice(end, Math.min(to, end + 1000)))?.[0];
      const replacement = this.rewritten(file, directive, /^[ \t]*/.exec(textBefore)?.[0] ?? '');
      // A removed directive that had a line to itself takes the line with it, including a comment at its end.
      const losesLine = replacement === '' && textBefore.trim() === '' && restOfLine !== undefined;
      pieces.push(text.slice(offset, losesLine ? start - textBefore.length : start), replacement);
      offset = losesLine ? end + restOfLine.length : end;
    }
    return pieces.join('') + text.slice(offset, to);
  }

  /** Returns the edited text of one directive. `indent` is the indentation of its line. */
  private rewritten(file: File, directive: Directive, indent: string): string {
    const { span, children } = directive;
    if (this.removed.has(span)) return '';
    if (children) {
      const lines = (this.added.get(span) ?? []).map((line) => `\n${indent}    ${line}`);
      const body = this.body(file, directive);
      return `${file.text.slice(span.start, span.body)}${lines.length > 0 ? `${body.trimEnd()}${lines.join('')}\n${indent}` : body}}`;
    }
    const files = this.included.get(span) ?? [];
    const texts = files.map((other) => this.splice(other, other.directives, 0, other.text.length));
    if (texts.every((text, index) => text === files[index].text)) return file.text.slice(span.start, span.end);
    const content = texts.join('\n').trim();
    // The included text may end in a comment, so whatever follows has to start on a new line.
    return content && `${content}\n${indent}`;
  }
}
