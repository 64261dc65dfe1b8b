// A configuration as it was written, so that all that is not replaced stays as it is: comments, layout and Lua.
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
  /** With the includes in place. */
  readonly directives: Directive[];
  readonly missing: Directive[] = [];
  /** The text of every file. */
  readonly texts: string[] = [];
  private readonly top: File;
  /** By the span, which a directive and its copy with the includes in place share. */
  private readonly written = new Map<Directive['span'], { file: File; directive: Directive }>();
  private readonly included = new Map<Directive['span'], File[]>();
  private readonly removed = new Set<Directive['span']>();
  private readonly added = new Map<Directive['span'], string[]>();

  constructor(private readonly path: string) {
    // This refuses a cycle, and too many files. A template is refused before it can be taken for a mistake of syntax.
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

  remove({ span }: Directive): void {
    this.removed.add(span);
  }

  /** At the end of a block. */
  append({ span }: Directive, lines: string[]): void {
    if (lines.length > 0) this.added.set(span, lines);
  }

  /** The inside of a block, or the whole file, with the changes. An include is opened only if it has any. */
  inside(block: Directive | undefined): string {
    const { file = this.top, directive } = (block && this.written.get(block.span)) ?? {};
    const text = directive ? this.body(file, directive) : this.splice(file, file.directives, 0, file.text.length);
    const hasLongText =
      /_by_lua/.test(text) ||
      everyDirective(block?.children ?? []).some(({ args }) => args.some((word) => word.text.includes('\n')));
    const indent = hasLongText ? '' : (/^[ \t]*(?=\S)/m.exec(text)?.[0] ?? '');
    return text.replaceAll(`\n${indent}`, '\n').trim();
  }

  private read(path: string): File {
    const text = readInput(path);
    const file = { text, directives: parseConfiguration(path, text) };
    for (const directive of everyDirective(file.directives)) this.written.set(directive.span, { file, directive });
    return file;
  }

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

  private body(file: File, { span, children = [] }: Directive): string {
    return this.splice(file, children, span.body, span.end - 1);
  }

  private splice(file: File, directives: Directive[], from: number, to: number): string {
    const { text } = file;
    const pieces: string[] = [];
    let at = from;
    for (const directive of directives) {
      const { start, end } = directive.span;
      const lead = text.slice(text.lastIndexOf('\n', start) + 1, start);
      const rest = /^[ \t]*(?:#.*)?\n/.exec(text.slice(end, Math.min(to, end + 1000)))?.[0];
      const replacement = this.rewritten(file, directive, /^[ \t]*/.exec(lead)?.[0] ?? '');
      const losesLine = replacement === '' && lead.trim() === '' && rest !== undefined;
      pieces.push(text.slice(at, losesLine ? start - lead.length : start), replacement);
      at = losesLine ? end + rest.length : end;
    }
    return pieces.join('') + text.slice(at, to);
  }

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
    // It may end in a comment.
    return content && `${content}\n${indent}`;
  }
}
