// The few facts of a configuration that the module needs, as plain data that a worker can keep in a file.
import { located } from '../../platform/fault';
import { closingOf, handlerIn, inForce, listingIn, own, valueOf, type Block } from './blocks';
import { exposuresOf } from './exposures';
import { guardIn } from './ifs';
import type { Selector } from './match';
import { everyDirective, textsOf } from './syntax';

export interface Place extends Selector<Place> {
  lists: boolean;
  /** The `root` or `alias` as it is written; empty if it is not absolute. */
  root: string;
  isAlias: boolean;
  index: string[];
  /** What `try_files` tries, without its last resort. */
  tryFiles: string[];
  hasHandler: boolean;
  rewrites: boolean;
  /** Whether a filter changes bodies, so that no ETag of ours would hold, or `etag` is off. */
  dropsEtag: boolean;
  /** Whether nginx adds to its pages by subrequests. */
  addsParts: boolean;
  ssi: boolean;
  /** Whether it may answer 403 whatever is on the disk. */
  denies: boolean;
  /** Whether anyone may fetch its files. */
  servesFiles: boolean;
  isGuarded: boolean;
  exposures: string[];
}

export interface Site {
  /** As `$server_name` gives it. */
  name: string;
  ports: string[];
  top: Place;
}

export function siteOf(server: Block): Site {
  const name = own(server, 'server_name')[0]?.args[0]?.text ?? '';
  const ports = own(server, 'listen').map(({ args }) => /(?:^|:)(\d+)$/.exec(args[0]?.text ?? '')?.[1] ?? '80');
  return { name: name.toLowerCase().replace(/^\./, ''), ports, top: placeOf(server) };
}

function placeOf(block: Block): Place {
  const files = inForce(block, 'root', 'alias').pop();
  const root = files?.args[0]?.text ?? '';
  const index: string[] = [];
  for (const directive of inForce(block, 'index')) index.push(...textsOf(directive));
  const lists = listingIn(block) !== undefined;
  return {
    modifier: block.modifier,
    pattern: block.pattern,
    children: block.children.map(placeOf),
    lists,
    root: root.startsWith('/') ? root : '',
    isAlias: files?.name === 'alias',
    index: index.length > 0 ? index : ['index.html'],
    tryFiles: own(block, 'try_files').map(textsOf).pop()?.slice(0, -1) ?? [],
    hasHandler: handlerIn(block) !== undefined,
    rewrites: rewritesIn(block),
    dropsEtag: dropsEtag(block),
    addsParts: ['add_before_body', 'add_after_body'].some((name) => valueOf(block, name)),
    ssi: valueOf(block, 'ssi') === 'on',
    denies: inForce(block, 'deny').length > 0 || (valueOf(block, 'auth_request') ?? 'off') !== 'off',
    servesFiles: !handlerIn(block) && !closingOf(block),
    isGuarded: guardIn(block) !== undefined,
    exposures: lists ? exposuresOf(block).map(({ message, position }) => located(message, position)) : [],
  };
}

function rewritesIn({ directives }: Block): boolean {
  return everyDirective(directives.filter(({ name }) => name !== 'location')).some(
    ({ name, args }) => name === 'rewrite' && !args[1]?.text.startsWith('$autols_'),
  );
}

function dropsEtag(block: Block): boolean {
  const filters = [
    'sub_filter',
    'subs_filter',
    'add_before_body',
    'add_after_body',
    'xslt_stylesheet',
    'js_body_filter',
  ];
  return (
    valueOf(block, 'etag') === 'off' || valueOf(block, 'ssi') === 'on' || filters.some((name) => valueOf(block, name))
  );
}
