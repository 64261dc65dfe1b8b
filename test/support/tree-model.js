// Random trees, and a plain model of what may be seen of them. Every name is unique, and a file holds its own name.
import fc from 'fast-check';

const index = fc.nat(50);
const hiding = (...ways) =>
  fc.oneof({ weight: 5, arbitrary: fc.constant('') }, { weight: 3, arbitrary: fc.constantFrom(...ways) });

export const PLANS = fc.record({
  directories: fc.array(
    fc.record({
      parent: index,
      how: hiding('dot', 'glob', 'path', 'marker'),
      rules: fc.constantFrom('', '', '', '', 'plain', 'recursive'),
    }),
    { minLength: 3, maxLength: 6 },
  ),
  files: fc.array(fc.record({ parent: index, how: hiding('dot', 'glob', 'path', 'ignored') }), {
    minLength: 6,
    maxLength: 12,
  }),
  links: fc.array(
    fc.record({
      parent: index,
      target: index,
      to: fc.constantFrom('directory', 'directory', 'file', 'outside'),
      how: hiding('path'),
    }),
    { minLength: 3, maxLength: 6 },
  ),
  symlinks: fc.constantFrom('follow', 'follow', 'inside'),
  isGuarded: fc.boolean(),
});

const RULES = { plain: 'ignore ignored\nlist .', recursive: 'global recursive 1\nignore ignored\nlist .' };

/** `outside` is a directory beyond the tree, with the one file `far`. */
export function modelOf(plan, outside) {
  const top = { kind: 'directory', path: '', children: [] };
  const nodes = [];
  const add = (kind, directories, { parent, how, ...rest }) => {
    // A name is long enough that the bytes of a time in an archive cannot spell it.
    const name = `${how === 'dot' ? '.' : ''}${kind}${nodes.length}n${{ glob: '.priv', ignored: '.ignored' }[how] ?? ''}`;
    const home = directories[parent % directories.length];
    const node = {
      ...rest,
      kind,
      name,
      how,
      home,
      children: [],
      path: home.path + name + (kind === 'directory' ? '/' : ''),
    };
    home.children.push(node);
    nodes.push(node);
    return node;
  };
  const directories = [top];
  for (const details of plan.directories) directories.push(add('directory', directories, details));
  const files = plan.files.map((details) => add('file', directories, details));
  const far = { kind: 'directory', isOutside: true, children: [{ kind: 'file', name: 'far', isOutside: true }] };
  for (const { to, target, ...details } of plan.links) {
    const choices = { directory: directories, file: files, outside: [far] }[to];
    add('link', directories, { ...details, target: choices[target % choices.length] });
  }

  const tree = {};
  for (const { kind, path, name, how, rules, home, target } of nodes) {
    const up = '../'.repeat(home.path.split('/').length - 1);
    tree[path] =
      kind === 'link' ? { link: target.isOutside ? outside : `./${up}${target.path}` } : kind === 'file' ? name : {};
    if (how === 'marker') tree[`${path}.www_hidden`] = '';
    if (rules) tree[`${path}RULES`] = RULES[rules];
  }

  const real = (node) => node.target ?? node;
  const isDirectory = (node) => real(node).kind === 'directory';
  const hidesItself = ({ how }) => Boolean(how) && how !== 'ignored';
  const isHidden = (node) => node !== undefined && (hidesItself(node) || isHidden(node.home));
  const isBarred = (node) => node.target?.isOutside && plan.symlinks === 'inside';
  const isAbove = (node, other) => other !== undefined && (node === other || isAbove(node, other.home));
  const isReachable = (node) => !hidesItself(node) && !isBarred(node) && !isHidden(node.target);
  const hasRow = (node, isGuarded) => isReachable(node) || (!isGuarded && !hidesItself(node) && !isDirectory(node));

  /** Rows as { name, node, home }. `tops` are where the walks that are under way began. */
  function visible(directory, isGuarded, tops = []) {
    const rows = directory.children
      .filter((node) => hasRow(node, isGuarded))
      .map((node) => ({ name: node.name, node }));
    if (!directory.rules) return rows;
    const candidates = directory.rules === 'recursive' ? walked(directory, rows, isGuarded, tops) : rows;
    return candidates.filter(({ name, node }) => !isDirectory(node) && !name.includes('ignored'));
  }

  function walked(start, rows, isGuarded, outerTops = []) {
    const tops = [...outerTops, start];
    const below = (found, chain) =>
      found.flatMap(({ name, node }) => {
        const goesRound = node.target && [...chain, ...tops].some((earlier) => isAbove(node.target, earlier));
        if (!isDirectory(node) || real(node).isOutside || goesRound) return [{ name, node }];
        const inner = below(visible(real(node), isGuarded, tops), [...chain, real(node)]);
        return [{ name, node }, ...inner.map((row) => ({ name: `${name}/${row.name}`, node: row.node }))];
      });
    return below(rows, [start]);
  }

  /** Whether its content may be read: a link gives no more than the directory that the file is in would. */
  const isReadable = ({ target, home }) =>
    !target || (!isHidden(target) && !(target.how === 'ignored' && target.home.rules && target.home !== home));

  /** Every path of up to three segments, through hidden entries and links too. */
  const pathsFrom = (directory, isOpen, steps = 3) =>
    directory.children.flatMap((node) => {
      const here = {
        path: node.name + (isDirectory(node) ? '/' : ''),
        node: real(node),
        isOpen: isOpen && isReachable(node),
      };
      const further = isDirectory(node) && steps > 1 ? pathsFrom(real(node), here.isOpen, steps - 1) : [];
      return [here, ...further.map((inner) => ({ ...inner, path: here.path + inner.path }))];
    });

  return {
    tree,
    top,
    paths: [{ path: '', node: top, isOpen: true }, ...pathsFrom(top, true)],
    hide: (uri) =>
      ['*.priv', ...nodes.filter(({ how }) => how === 'path').map(({ path }) => uri + path.replace(/\/$/, ''))].join(
        ' ',
      ),
    secrets: nodes.filter(isHidden).map(({ name }) => name.replace(/^\./, '')),
    names: (rows) => rows.map(({ name, node }) => name + (isDirectory(node) ? '/' : '')).sort(),
    visible,
    searched: (directory, isGuarded) => walked(directory, visible(directory, isGuarded), isGuarded),
    /** The content of each file, by its path. */
    archived: (rows) =>
      Object.fromEntries(
        rows
          .filter(({ node }) => !isDirectory(node) && isReadable(node))
          .map(({ name, node }) => [name, real(node).name]),
      ),
  };
}
