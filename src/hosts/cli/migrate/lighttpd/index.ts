// lighttpd's configuration as server blocks: one for each host or socket that has files or a listing of its own, and
// one for all others. Each is worked out from the whole configuration, so no rule is missed for standing elsewhere.
import { phpGuard } from '../access';
import type { Server } from '../model';
import { wholeFile, type Notes } from '../notes';
import { accessLines } from './access';
import { choicesOf, optionNames, under, usualOption, type Block } from './blocks';
import { ADDRESS, describe, equalTo, HOST, isDecidable, negated, PORT, SCHEME, type Test } from './conditions';
import { ALIAS, ROOT } from './files';
import { INDEX } from './listing';
import { lists, locationTexts, shapesLocations } from './locations';
import { parseLighttpd } from './parse';
import { conditionalLines, REFUSE, restrictionLines, type Doubt } from './rules';
import { isUnknown, optionOf } from './values';

const OWN_ROOT: Doubt = [
  'this host or socket has another document root',
  'Decide whether it is still needed, and give it a server block of its own.',
];

export function fromLighttpd(path: string, notes: Notes): Server[] {
  const blocks = withoutProxiedTests(parseLighttpd(path));
  const [{ options }] = blocks;
  const isWhole =
    options.has(ROOT) && ['server.modules', 'server.port', 'server.bind'].some((name) => options.has(name));
  if (isWhole) dropUnloadedAliases(blocks, notes);
  else assumeWelcomeFiles(blocks, path, notes);

  const servers = selectionsOf(blocks).flatMap((selection) => {
    const own = under(blocks, selection);
    if (!lists(own)) return [];
    const { guards, rest } = withoutOtherSites(own, isWhole, notes);
    const locations = locationTexts(rest, notes);
    if (!usualOption(rest, ROOT))
      notes.guessed(wholeFile(path), 'no document root is set, so that of the server holds');
    const groups = [isWhole ? [] : phpGuard(notes, path), ...guards, ...accessLines(rest, notes)];
    const rules = new Set(groups.map((lines) => lines.join('\n')).filter(Boolean));
    return [{ selection, text: [...rules, ...locations].join('\n\n') }];
  });
  if (servers.length === 0) noteUnreadIncludes(blocks, notes);
  // A host or socket that comes out the same as all the others needs no server of its own.
  const usual = servers.find(({ selection }) => selection.length === 0);
  return servers
    .filter((server) => server === usual || server.text !== usual?.text)
    .map(({ selection, text }) => ({
      remark: selection.length > 0 ? `In the server where ${selection.map(describe).join(' and ')}` : undefined,
      text: [selectionLines(selection, notes).join('\n'), text].filter(Boolean).join('\n\n'),
    }));
}

/** nginx gives a server block the requests for unknown hosts too, if it is the first on its port. */
function selectionLines(selection: Test[], notes: Notes): string[] {
  return selection.flatMap((test) => {
    if (isDecidable(test)) return conditionalLines([negated(test)], [REFUSE]);
    const assumption = `its server block is taken to get only the requests for which ${describe(test)} holds`;
    if (test.from) notes.guessed(test.from, assumption);
    // Of a host with a port, nginx can at least check the name.
    if (test.variable !== HOST || test.only === undefined) return [];
    return conditionalLines([{ ...equalTo(HOST, test.only), isNegated: !test.isNegated }], [REFUSE]);
  });
}

/** The tests on the host and the socket that select each server. The first server has none. */
function selectionsOf(blocks: Block[]): Test[][] {
  const selections = blocks
    .filter(shapesLocations)
    .map(({ tests }) => tests.filter(({ variable }) => variable === HOST || variable === PORT));
  const byKey = new Map([[], ...selections].map((tests) => [tests.map(describe).join('\n'), tests]));
  return [...byKey.values()];
}

/** Refuses the hosts and ports that are sites of their own, after which their blocks no longer matter. */
function withoutOtherSites(blocks: Block[], isWhole: boolean, notes: Notes): { guards: string[][]; rest: Block[] } {
  const mainPort = isWhole ? (usualOption(blocks, 'server.port')?.value ?? '80') : undefined;
  const root = usualOption(blocks, ROOT)?.value;
  const sites = choicesOf(blocks, ROOT).flatMap(({ option, tests }) => {
    if (tests.length !== 1 || option.value === root) return [];
    const [test] = tests;
    if (test.variable === HOST && isDecidable(test)) return [{ option, test, guard: test }];
    const port = test.variable === PORT && !test.isNegated ? test.only : undefined;
    const isOtherPort = port !== undefined && typeof mainPort === 'string' && port !== mainPort;
    return isOtherPort ? [{ option, test, guard: equalTo(PORT, port) }] : [];
  });
  return {
    guards: sites.map(({ option, guard }) =>
      restrictionLines({ from: option, tests: [guard], doubt: OWN_ROOT }, notes),
    ),
    rest: under(
      blocks,
      sites.map(({ test }) => negated(test)),
    ),
  };
}

/** With mod_extforward, lighttpd saw the address and the scheme that a proxy reported, and nginx does not. */
function withoutProxiedTests(blocks: Block[]): Block[] {
  if (!optionNames(blocks).some((name) => name.startsWith('extforward.'))) return blocks;
  const blinded = (test: Test): Test =>
    test.variable === ADDRESS || test.variable === SCHEME
      ? { variable: 'proxy', key: test.key, isNegated: test.isNegated, from: test.from }
      : test;
  return blocks.map(({ tests, options }) => ({ tests: tests.map(blinded), options }));
}

/** lighttpd ignores the options of a module that is not loaded, and an alias would serve files that it never did. */
function dropUnloadedAliases(blocks: Block[], notes: Notes): void {
  if (usualOption(blocks, 'server.modules')?.args.includes('mod_alias')) return;
  for (const { options } of blocks) {
    const alias = options.get(ALIAS);
    if (alias) notes.dropped(alias, 'server.modules does not name mod_alias');
    options.delete(ALIAS);
  }
}

/** A part of a configuration does not tell which directories have an application or a page in place of a listing. */
function assumeWelcomeFiles([{ options }]: Block[], path: string, notes: Notes): void {
  if (options.has(INDEX)) return;
  const names = ['index.php', 'index.html'];
  const file = wholeFile(path);
  notes.guessed(
    file,
    `this is only a part of a configuration, so the welcome files are taken to be ${names.join(' and ')}`,
  );
  options.set(
    INDEX,
    optionOf(
      INDEX,
      names.map((value) => ({ value })),
      file.position,
    ),
  );
}

/** The listing may be turned on in one of them. */
function noteUnreadIncludes(blocks: Block[], notes: Notes): void {
  for (const option of blocks.flatMap(({ options }) => [...options.values()])) {
    if (option.name.startsWith('include') && isUnknown(option.value)) notes.dropped(option, option.value.unknown);
  }
}
