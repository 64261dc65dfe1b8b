// lighttpd's mod_dirlisting.
import { Notes, plainTheme, Translation, type Statement } from '../model';
import { onNameAlone } from '../patterns';
import { isDisabled, isEnabled, type Scope } from './parse';

const PREFIX = 'dir-listing.';

function document(settings: Translation, role: 'header' | 'readme', from: Statement, scope: Scope): void {
  if (isDisabled(from)) return;
  const name = isEnabled(from) ? `${role.toUpperCase()}.txt` : from.args[0];
  const encoding = scope.get(`${PREFIX}encode-${role}`);
  const isHtmlName = /\.[sx]?html?$/i.test(name);
  if (encoding && isDisabled(encoding) && !isHtmlName)
    settings.notes.add(encoding, `${name} is shown as text; only a name that ends in .html is HTML`);
  // A glob never gives HTML, which keeps an escaped file escaped.
  settings.add(role, [isHtmlName && !isDisabled(encoding) ? name.replace(/.$/, '[$&]') : name], from);
}

const RULES: Record<string, (settings: Translation, from: Statement, scope: Scope) => void> = {
  activate: () => undefined,
  'encode-readme': () => undefined,
  'encode-header': () => undefined,
  'hide-dotfiles': (settings, from) => {
    settings.set('dotfiles', isDisabled(from));
  },
  exclude: (settings, from) => {
    settings.add(
      'ignores',
      from.args.map((pattern) => onNameAlone(pattern, false)),
      from,
    );
  },
  'external-css': (settings, from) => {
    settings.link('CSSSource', from.args.join(''), from);
  },
  'external-js': (settings, from) => {
    settings.link('JSSource', from.args.join(''), from);
  },
  encoding: (settings, from) => {
    settings.set('charset', from.args.join(''), from);
  },
  'show-readme': (settings, from, scope) => {
    document(settings, 'readme', from, scope);
  },
  'show-header': (settings, from, scope) => {
    document(settings, 'header', from, scope);
  },
  'hide-readme-file': (settings, from) => {
    settings.set('listReadme', !isEnabled(from));
  },
  'hide-header-file': (settings, from) => {
    settings.set('listHeader', !isEnabled(from));
  },
  'set-footer': (settings, from) => {
    settings.add('variables', [`Footer=${from.args.join('')}`], from);
  },
  'auto-layout': (settings, from) => {
    if (isDisabled(from))
      settings.notes.add(from, 'the theme frames the page; use $autols_template_path for a layout of your own');
  },
  cache: (settings, from) => {
    const maxAge = from.args.indexOf('max-age');
    settings.set('cacheTtl', `${maxAge < 0 ? 15 : from.args[maxAge + 1]}s`, from);
    if (from.args.includes('path'))
      settings.notes.add(from, 'the path is not reused; autols has its own cache directory');
  },
};

export function translate(scope: Scope, notes: Notes): Translation | undefined {
  const activate = scope.get(`${PREFIX}activate`);
  if (activate && !isEnabled(activate) && !isDisabled(activate)) notes.add(activate, 'expected "enable" or "disable"');
  if (!isEnabled(activate)) return undefined;
  const settings = plainTheme(notes);
  for (const [name, statement] of scope) {
    const option = name.slice(PREFIX.length);
    if (name === 'index-file.names' || name === 'server.indexfiles') settings.add('index', statement.args, statement);
    else if (name.startsWith(PREFIX) && Object.hasOwn(RULES, option)) RULES[option](settings, statement, scope);
    else if (name.startsWith(PREFIX)) notes.add(statement, 'autols has no such setting');
  }
  return settings;
}
