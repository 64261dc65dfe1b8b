// The lighttpd dialect. A lighttpd configuration is a list of blocks with conditions, and for each option the last
// block that applies to a request decides. nginx instead chooses one server and one location. So the result has a
// server for each host or socket with files or listing options of its own, and one for all others. Each is worked out
// from the whole configuration, so that no rule is missed because it stands in another block.
//
// The steps are:
// - parse.ts reads the files into a flat list of blocks, each with the tests (conditions.ts) under which it applies.
// - For each server, `blocksAssuming` in blocks.ts narrows that list to the blocks that can apply there.
// - access.ts translates everything that affects access into rules (rules.ts) for the whole server.
// - locations.ts makes a location for each URL prefix at which the files or the listing change. This corresponds to a
//   scope of the Apache dialect. mappings.ts finds its directory, and listing.ts its settings.
//
// If an option may affect access and is not understood, the requests that it may apply to are closed, with
// `return 403`; each reason for that is a `Doubt`. An option that cannot affect access and is not translated is
// dropped, and what the input does not say is guessed. migrate.ts has more on these three kinds of notes.
import { refusePhpLines } from '../access';
import type { Server } from '../model';
import { wholeFile, type Notes } from '../notes';
import { accessLines } from './access';
import { choicesOf, optionNames, blocksAssuming, unconditionalOption, type Block } from './blocks';
import { ADDRESS, describeTest, equalTo, HOST, isDecidable, negated, PORT, SCHEME, type Test } from './conditions';
import { ALIAS, ROOT } from './mappings';
import { INDEX } from './listing';
import { mayList, locationTexts, affectsLocations } from './locations';
import { parseLighttpd } from './parse';
import { conditionalLines, REFUSE, ruleLines, type Doubt } from './rules';
import { isUnknown, optionOf } from './values';

const OTHER_ROOT_DOUBT: Doubt = [
  'this host or socket has another document root',
  'Decide whether it is still needed, and give it a server block of its own.',
];

/** Returns a server for each host or socket that lists directories in a way of its own, and one for all others. */
export function fromLighttpd(path: string, notes: Notes): Server[] {
  const blocks = withProxiedTestsUndecidable(parseLighttpd(path));
  const [{ options }] = blocks;
  // The main configuration is recognized by its global options. Any other input is only a part of one.
  const isMainConfiguration =
    options.has(ROOT) && ['server.modules', 'server.port', 'server.bind'].some((name) => options.has(name));
  if (isMainConfiguration) dropUnloadedAliases(blocks, notes);
  else assumeWelcomeFiles(blocks, path, notes);

  const servers = selectionsOf(blocks).flatMap((selection) => {
    const own = blocksAssuming(blocks, selection);
    if (!mayList(own)) return [];
    const { refusingLines, rest } = refuseOtherSites(own, isMainConfiguration, notes);
    const locations = locationTexts(rest, notes);
    if (!unconditionalOption(rest, ROOT))
      notes.guessed(wholeFile(path), 'no document root is set, so that of the server holds');
    const groups = [
      isMainConfiguration ? [] : refusePhpLines(notes, path),
      ...refusingLines,
      ...accessLines(rest, notes),
    ];
    const rules = new Set(groups.map((lines) => lines.join('\n')).filter(Boolean));
    return [{ selection, text: [...rules, ...locations].join('\n\n') }];
  });
  if (servers.length === 0) noteUnreadIncludes(blocks, notes);
  // A host or socket that comes out the same as all the others needs no server of its own.
  const defaultServer = servers.find(({ selection }) => selection.length === 0);
  return servers
    .filter((server) => server === defaultServer || server.text !== defaultServer?.text)
    .map(({ selection, text }) => ({
      remark: selection.length > 0 ? `In the server where ${selection.map(describeTest).join(' and ')}` : undefined,
      text: [selectionLines(selection, notes).join('\n'), text].filter(Boolean).join('\n\n'),
    }));
}

/**
 * Returns the lines that refuse requests for other hosts. They are needed because nginx also gives a server block the
 * requests for unknown hosts, if it is the first on its port.
 */
function selectionLines(selection: Test[], notes: Notes): string[] {
  return selection.flatMap((test) => {
    if (isDecidable(test)) return conditionalLines([negated(test)], [REFUSE]);
    const assumption = `its server block is taken to get only the requests for which ${describeTest(test)} holds`;
    if (test.from) notes.guessed(test.from, assumption);
    // For a host that is written with a port, nginx can at least check the name.
    if (test.variable !== HOST || test.only === undefined) return [];
    return conditionalLines([{ ...equalTo(HOST, test.only), isNegated: !test.isNegated }], [REFUSE]);
  });
}

/** Returns, for each server, the tests on the host and the socket that select it. The first server has none. */
function selectionsOf(blocks: Block[]): Test[][] {
  const selections = blocks
    .filter(affectsLocations)
    .map(({ tests }) => tests.filter(({ variable }) => variable === HOST || variable === PORT));
  const byKey = new Map([[], ...selections].map((tests) => [tests.map(describeTest).join('\n'), tests]));
  return [...byKey.values()];
}

/**
 * Finds the hosts and ports that have another document root. Returns the lines that refuse their requests in this
 * server, and the blocks that can still apply to the other requests.
 */
function refuseOtherSites(
  blocks: Block[],
  isMainConfiguration: boolean,
  notes: Notes,
): { refusingLines: string[][]; rest: Block[] } {
  const mainPort = isMainConfiguration ? (unconditionalOption(blocks, 'server.port')?.value ?? '80') : undefined;
  const root = unconditionalOption(blocks, ROOT)?.value;
  const sites = choicesOf(blocks, ROOT).flatMap(({ option, tests }) => {
    if (tests.length !== 1 || option.value === root) return [];
    const [test] = tests;
    if (test.variable === HOST && isDecidable(test)) return [{ option, test, refusedIf: test }];
    const port = test.variable === PORT && !test.isNegated ? test.only : undefined;
    const isOtherPort = port !== undefined && typeof mainPort === 'string' && port !== mainPort;
    return isOtherPort ? [{ option, test, refusedIf: equalTo(PORT, port) }] : [];
  });
  return {
    refusingLines: sites.map(({ option, refusedIf }) =>
      ruleLines({ from: option, tests: [refusedIf], doubt: OTHER_ROOT_DOUBT }, notes),
    ),
    rest: blocksAssuming(
      blocks,
      sites.map(({ test }) => negated(test)),
    ),
  };
}

/**
 * Makes tests on the client's address and the scheme undecidable if mod_extforward is in use. lighttpd then saw the
 * values that a proxy reported, which nginx does not.
 */
function withProxiedTestsUndecidable(blocks: Block[]): Block[] {
  if (!optionNames(blocks).some((name) => name.startsWith('extforward.'))) return blocks;
  const undecidable = (test: Test): Test =>
    test.variable === ADDRESS || test.variable === SCHEME
      ? { variable: 'proxy', key: test.key, isNegated: test.isNegated, from: test.from }
      : test;
  return blocks.map(({ tests, options }) => ({ tests: tests.map(undecidable), options }));
}

/** Removes all aliases unless mod_alias is loaded. lighttpd ignored them then, so they would expose new files. */
function dropUnloadedAliases(blocks: Block[], notes: Notes): void {
  if (unconditionalOption(blocks, 'server.modules')?.args.includes('mod_alias')) return;
  for (const { options } of blocks) {
    const alias = options.get(ALIAS);
    if (alias) notes.dropped(alias, 'server.modules does not name mod_alias');
    options.delete(ALIAS);
  }
}

/**
 * Assumes the usual welcome files for a partial input that names none. Otherwise the result would list directories in
 * which the old server showed a page or an application.
 */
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

/** Notes the includes that could not be read. If nothing seems to list, the listing may be turned on in one of them. */
function noteUnreadIncludes(blocks: Block[], notes: Notes): void {
  for (const option of blocks.flatMap(({ options }) => [...options.values()])) {
    if (option.name.startsWith('include') && isUnknown(option.value)) notes.dropped(option, option.value.unknown);
  }
}
