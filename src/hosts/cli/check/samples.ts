const MAX_SAMPLES = 64;
const ESCAPED: Record<string, string | undefined> = {
  d: '1',
  w: 'x',
  s: ' ',
  S: 'x',
  D: 'x',
  W: '-',
  b: '',
  B: '',
  A: '',
  z: '',
  Z: '',
};

/** Some texts that a regular expression is likely to match: one for each choice that it offers. */
export function samplesOf(pattern: string): string[] {
  const tokens =
    pattern.match(/\\[^]|\[\^?\]?(?:\\[^]|[^\]])*\]|\((?:\?(?:<?[=!]|P?<\w+>|\w*:))?|\{[\d,]+\}|[^]/g) ?? [];
  const alternatives = (): string[] => {
    const all: string[] = [];
    let texts = [''];
    for (let token = tokens.shift(); token !== undefined && token !== ')'; token = tokens.shift()) {
      if (token === '|') {
        all.push(...texts);
        texts = [''];
        continue;
      }
      const inner = token[0] === '(' ? alternatives() : [characterFor(token)];
      const repeat = /^[?*+{]/.test(tokens.at(0) ?? '') ? tokens.shift() : undefined;
      if (repeat && tokens.at(0) === '?') tokens.shift();
      const choices = /[=!]$/.test(token) && token[0] === '(' ? [''] : repeat === '?' ? [...inner, ''] : inner;
      texts = texts.flatMap((text) => choices.map((choice) => text + choice)).slice(0, MAX_SAMPLES);
    }
    return [...all, ...texts].slice(0, MAX_SAMPLES);
  };
  return alternatives();
}

function characterFor(token: string): string {
  if (token[0] === '\\') return ESCAPED[token[1]] ?? token[1];
  if (token[0] === '[') return token[1] === '^' ? 'x' : characterFor(token.slice(1, token[1] === '\\' ? 3 : 2));
  return token === '.' ? 'x' : token === '^' || token === '$' ? '' : token;
}
