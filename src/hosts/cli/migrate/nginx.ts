// autoindex, fancyindex, and the C module ngx_http_autols_module.
import { join } from 'node:path';
import type { Directive } from '../../../config/wiring/syntax';
import { readConfiguration } from '../nginx-conf/read';
import { Notes, plainModern, Translation, type Location, type Statement } from './model';
import { onNameAlone, withoutDollars } from './patterns';

const INHERITED = /^(?:autols|autoindex|fancyindex)(?:_|$)|^(?:index|charset|root|alias)$/;

/** The statements in force, by name. As in nginx, a block's own replace all of that name from outside. */
type Scope = Map<string, Statement[]>;

type Rules = Record<string, (settings: Translation, statement: Statement, scope: Scope) => void>;

const isOn = (statement: Statement | undefined): boolean => statement?.args[0]?.toLowerCase() === 'on';
const last = (scope: Scope, name: string): Statement | undefined => scope.get(name)?.at(-1);
const valueOf = ({ args }: Statement): string => args.at(0) ?? '';

const AUTOLS: Rules = {
  autols_template_path: (settings, from) => {
    settings.set('templatePath', valueOf(from), from);
  },
  autols_sections: (settings, from) => {
    settings.add('sections', from.args.filter(Boolean), from);
  },
  autols_variables: (settings, from) => {
    settings.add('variables', from.args.filter(Boolean), from);
  },
  autols_ignores: (settings, from) => {
    settings.add('ignores', from.args.filter(Boolean).map(withoutDollars), from);
  },
  autols_local_time: (settings, from) => {
    settings.set('localTime', isOn(from));
  },
  autols_print_debug: (settings, from) => {
    settings.set('printDebug', isOn(from));
  },
};

const AUTOINDEX: Rules = {
  autoindex_exact_size: (settings, from) => {
    settings.set('sizes', isOn(from) ? 'exact' : 'binary');
  },
  autoindex_format: (settings, from) => {
    settings.set('format', valueOf(from), from);
  },
  autoindex_localtime: (settings, from) => {
    settings.set('localTime', isOn(from));
  },
};

const FANCYINDEX: Rules = {
  fancyindex_default_sort: (settings, from, scope) => {
    const ignoresCase = scope.has('fancyindex_case_sensitive') && !isOn(last(scope, 'fancyindex_case_sensitive'));
    settings.set('sort', ignoresCase ? valueOf(from).replace('name', 'natural') : valueOf(from), from);
  },
  fancyindex_case_sensitive: (settings, from, scope) => {
    if (isOn(from)) return;
    if (!scope.has('fancyindex_default_sort')) settings.set('sort', 'natural');
    settings.notes.add(from, 'the natural order ignores case too, but also compares digits as numbers');
  },
  fancyindex_directories_first: (settings, from) => {
    settings.set('directoriesFirst', isOn(from));
  },
  fancyindex_exact_size: AUTOINDEX.autoindex_exact_size,
  fancyindex_localtime: AUTOINDEX.autoindex_localtime,
  fancyindex_time_format: (settings, from) => {
    settings.set('timeFormat', valueOf(from), from);
  },
  fancyindex_css_href: (settings, from) => {
    if (valueOf(from) === '') return;
    settings.link('CSSSource', valueOf(from), from);
    settings.notes.add(from, 'it is linked, but the markup that it styles is different');
  },
  fancyindex_header: (settings, from, scope) => {
    pagePart(settings, 'header', from, scope);
  },
  fancyindex_footer: (settings, from, scope) => {
    pagePart(settings, 'footer', from, scope);
  },
  fancyindex_show_path: (settings, from) => {
    if (!isOn(from)) settings.notes.add(from, 'the path is always shown; a template of your own can leave it out');
  },
  fancyindex_show_dotfiles: (settings, from) => {
    settings.set('dotfiles', isOn(from));
  },
  fancyindex_ignore: (settings, from) => {
    settings.add(
      'ignores',
      from.args.map((pattern) => onNameAlone(pattern, true)),
      from,
    );
  },
  fancyindex_hide_symlinks: (settings, from) => {
    settings.set('symlinks', isOn(from) ? 'hide' : 'follow');
  },
  fancyindex_hide_parent_dir: (settings, from) => {
    settings.set('parent', !isOn(from));
  },
  fancyindex_name_length: (settings, from) => {
    settings.notes.add(from, 'names are shown whole');
  },
};

function pagePart(settings: Translation, role: 'header' | 'footer', from: Statement, scope: Scope): void {
  const target = valueOf(from);
  const root = last(scope, 'root');
  const isUri = from.args.at(1) !== 'local' && target.startsWith('/');
  if (target === '') return;
  if (isUri && !root) {
    settings.notes.add(from, `this is a URI; set $autols_${role} to the path of its file`);
    return;
  }
  settings.add(role, [isUri && root ? join(valueOf(root), target) : target], from);
  settings.notes.add(from, 'only the body of this file is shown, inside the page of the theme');
}

function translate(scope: Scope, notes: Notes): Translation | undefined {
  const lister = ['autols', 'fancyindex', 'autoindex'].find((name) => isOn(last(scope, name)));
  if (lister === undefined) return undefined;
  const settings = lister === 'fancyindex' ? plainModern(notes) : new Translation(notes);
  if (lister === 'fancyindex') settings.set('sizes', 'exact');
  else settings.set('theme', lister === 'autols' ? 'classic' : 'autoindex');
  // The C module hides nothing by itself.
  if (lister === 'autols') settings.set('dotfiles', true);

  const rules = lister === 'autols' ? AUTOLS : lister === 'autoindex' ? AUTOINDEX : FANCYINDEX;
  for (const [name, statements] of scope) {
    for (const statement of name.startsWith(`${lister}_`) ? statements : []) {
      if (Object.hasOwn(rules, name)) rules[name](settings, statement, scope);
      else notes.add(statement, 'unknown directive');
    }
  }
  for (const statement of scope.get('index') ?? []) settings.add('index', statement.args, statement);
  const charset = last(scope, 'charset');
  if (charset) settings.set('charset', valueOf(charset), charset);
  // Without a charset, autoindex pads and cuts names by bytes.
  else if (lister === 'autoindex') settings.set('charset', 'off');
  return settings;
}

function scopeOf(directives: Directive[], outer: Scope): Scope {
  const own: Scope = new Map();
  for (const { name, args, position } of directives.filter((directive) => INHERITED.test(directive.name))) {
    own.set(name, [...(own.get(name) ?? []), { name, args: args.map((word) => word.text), position }]);
  }
  return new Map([...outer, ...own]);
}

/** The locations of every server among `directives`, or of these themselves where they are a part of one. */
function serversIn(directives: Directive[], outer: Scope, notes: Notes): Location[] {
  const scope = scopeOf(directives, outer);
  const blocks = directives.filter(({ name }) => name === 'http' || name === 'server');
  if (blocks.length > 0) return blocks.flatMap(({ children = [] }) => serversIn(children, scope, notes));

  const all = locationsIn(directives, scope, notes);
  // What no location takes is served by the server block itself, where js_content cannot stand.
  const hasCatchAll = all.some(({ selector }) => /^(?:\^~ )?\/$/.test(selector.join(' ')));
  const locations = worthPrinting(hasCatchAll ? all : [locationOf(['/'], [], scope, notes), ...all], []);
  const serverName = directives.find(({ name }) => name === 'server_name')?.args.map((word) => word.text);
  if (serverName && locations.length > 0) locations[0].remark = `In the server ${serverName.join(' ')}`;
  return locations;
}

function locationsIn(directives: Directive[], scope: Scope, notes: Notes): Location[] {
  return directives
    .filter(({ name, args }) => name === 'location' && args.length > 0 && !args[0].text.startsWith('@'))
    .map(({ args, children = [] }) =>
      locationOf(
        args.map((word) => word.text),
        children,
        scope,
        notes,
      ),
    );
}

function locationOf(selector: string[], directives: Directive[], outer: Scope, notes: Notes): Location {
  const scope = scopeOf(directives, outer);
  const servesFiles = !directives.some(({ name }) => name.endsWith('_pass') || name === 'return');
  const files = last(scopeOf(directives, new Map()), 'alias') ?? (scope.has('alias') ? undefined : last(scope, 'root'));
  return {
    selector,
    files: files && [files.name, valueOf(files)],
    settings: servesFiles ? translate(scope, notes) : undefined,
    children: locationsIn(directives, scope, notes),
  };
}

/** A location without a listing matters too if, left out, one with a listing would take its place. */
function worthPrinting(locations: Location[], listingAbove: Location[]): Location[] {
  const listing = [...listingAbove, ...locations.filter(({ settings }) => settings)];
  const isCovered = ({ selector }: Location): boolean =>
    listing.some((other) => selector[0].startsWith('~') || selector.at(-1)?.startsWith(other.selector.at(-1) ?? ''));
  return locations
    .map((location) => ({ ...location, children: worthPrinting(location.children, listing) }))
    .filter((location) => location.settings !== undefined || location.children.length > 0 || isCovered(location));
}

export function fromNginx(path: string, notes: Notes): Location[] {
  const { directives, missing } = readConfiguration(path);
  for (const { text, position } of missing.filter((word) => !word.text.endsWith('mime.types'))) {
    notes.add({ name: 'include', args: [text], position }, 'not found, so not read');
  }
  return serversIn(directives, new Map(), notes);
}
