// lighttpd's mod_dirlisting.
import { withSlash } from '../../../platform/text/paths';
import { readInput } from '../input';
import { parseLighttpd, type Assignment, type Block } from './lighttpd-parse';
import { Notes, plainModern, Translation, type Location, type Statement } from './model';
import { onNameAlone } from './patterns';

const PREFIX = 'dir-listing.';

type Scope = Map<string, Assignment>;

const isEnabled = (statement: Statement | undefined): boolean =>
  /^(?:enable|enabled|true|1)$/i.test(statement?.args.at(0) ?? '');
const isDisabled = (statement: Statement | undefined): boolean =>
  /^(?:disable|disabled|false|0|)$/i.test(statement?.args.at(0) ?? 'unset');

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

function translate(scope: Scope, notes: Notes): Translation | undefined {
  const activate = scope.get(`${PREFIX}activate`) ?? scope.get('server.dir-listing');
  if (activate && !isEnabled(activate) && !isDisabled(activate)) notes.add(activate, 'expected "enable" or "disable"');
  if (!isEnabled(activate)) return undefined;
  const settings = plainModern(notes);
  for (const [name, statement] of scope) {
    const option = name.slice(PREFIX.length);
    if (name === 'index-file.names' || name === 'server.indexfiles') settings.add('index', statement.args, statement);
    else if (/^(?:auth\.require|url\.access-(?:deny|allow))$/.test(name))
      notes.add(statement, 'access control is for nginx to do; add it before you switch');
    else if (name.startsWith(PREFIX) && Object.hasOwn(RULES, option)) RULES[option](settings, statement, scope);
    else if (name.startsWith(PREFIX)) notes.add(statement, 'autols has no such setting');
  }
  if (!settings.values.has('index')) settings.set('index', 'off');
  return settings;
}

/** The nginx location for a condition on the URL; `outer` for one on the host. */
function selectorOf({ name, args }: Statement, outer: string[]): string[] | undefined {
  const [operator, value = ''] = args;
  if (/^\$HTTP\["host"\]|^\$SERVER\["socket"\]|^global$/.test(name)) return outer;
  if (name !== '$HTTP["url"]') return undefined;
  if (operator === '=^' || operator === '==') return operator === '==' ? ['=', value] : [value];
  if (operator !== '=~') return undefined;
  const prefix = /^\^(\/[\w/-]*)(\((?:\?:)?(?:\$\|\/|\/\|\$)\))?$/.exec(value);
  return prefix ? [prefix[2] ? withSlash(prefix[1]) : prefix[1]] : ['~', value];
}

function filesOf(selector: string[], scope: Scope): Location['files'] {
  const aliases = scope.get('alias.url')?.args ?? [];
  const at =
    selector.length === 1 ? aliases.findIndex((uri, index) => index % 2 === 0 && selector[0].startsWith(uri)) : -1;
  if (at >= 0) return ['alias', aliases[at + 1] + selector[0].slice(aliases[at].length)];
  const root = scope.get('server.document-root')?.args.at(0);
  return root === undefined ? undefined : ['root', root];
}

function locationsOf(block: Block, selector: string[], outer: Scope, outerLists: boolean, notes: Notes): Location[] {
  const scope = new Map(outer);
  for (const assignment of block.assignments) {
    const earlier = assignment.isAppended ? (scope.get(assignment.name)?.args ?? []) : [];
    if (assignment.name.startsWith('include')) notes.add(assignment, 'not read; migrate that file too');
    else scope.set(assignment.name, { ...assignment, args: [...earlier, ...assignment.args] });
  }
  const settings = translate(scope, notes);
  const { condition } = block;
  const remark =
    condition && !condition.name.includes('"url"') ? `Where ${condition.name} ${condition.args.join(' ')}` : undefined;
  const own =
    (settings ?? outerLists) ? [{ selector, remark, files: filesOf(selector, scope), settings, children: [] }] : [];

  const inner = block.blocks.filter(concernsListings).flatMap((child) => {
    const childSelector = child.condition && selectorOf(child.condition, selector);
    if (child.condition && !childSelector)
      notes.add(child.condition, 'only conditions on the URL or the host are translated');
    return childSelector ? locationsOf(child, childSelector, scope, settings !== undefined, notes) : [];
  });
  return [...own, ...inner];
}

function concernsListings(block: Block): boolean {
  return (
    block.assignments.some(({ name }) => /dir-listing|^index-file|^auth\.require|^url\.access/.test(name)) ||
    block.blocks.some(concernsListings)
  );
}

export function fromLighttpd(path: string, notes: Notes): Location[] {
  return locationsOf(parseLighttpd(path, readInput(path)), ['/'], new Map(), false, notes);
}
