// Tells the user where `autols serve` can be reached, and by whom. Standard output gets one line, which scripts read.
// All that is meant for people goes to standard error.
import { isIP, type AddressInfo } from 'node:net';
import type { Action } from '../../../config/settings/choices';
import { describeActions } from '../../../config/settings/manage-options';
import { formatSize } from '../../../platform/text/formatting/size';
import { authorityOf, isLoopback, machineAddresses, reachableAddresses } from './addresses';
import { drawQrCode } from './qr-code';

export interface RunningServer {
  /** What is served, such as the path of the directory. */
  subject: string;
  /** The value of `--host`, which may be a name. */
  host: string;
  address: AddressInfo;
  hasLogin: boolean;
  allowsEditing: boolean;
  /** What `--manage` allows. */
  actions: Action[];
  maxUploadSize: number | undefined;
  runsAsRoot: boolean;
}

export function announce(server: RunningServer): void {
  const { address, port } = server.address;
  console.log(`Serving ${server.subject} at ${urlOf(address, port)} (Ctrl-C stops)`);
  if (!isLoopback(address)) console.error(directions(server).join('\n'));
  // The warnings come last, so that the QR code does not push them off a small screen.
  for (const warning of [...warnings(server), ...notesOnManaging(server)]) console.error(`autols: ${warning}`);
}

function urlOf(host: string, port: number): string {
  return `http://${authorityOf(host, port)}/`;
}

/** Returns the lines that list the addresses to open, followed by a QR code of the first. */
function directions({ host, address: { address, family, port } }: RunningServer): string[] {
  const reachable = reachableAddresses(address, machineAddresses());
  if (reachable.length === 0) return [`autols: this machine has no ${family} address that other devices could open`];
  const lines = reachable.map(({ address, name }) => `  ${urlOf(address, port)}${name && `  (${name})`}`);
  // A name comes after its address, because only this machine may know it.
  if (isName(host)) lines.push(`  ${urlOf(host, port)}`);
  const showsPictures = process.stdout.isTTY && process.stderr.isTTY && process.env.TERM !== 'dumb';
  // A terminal that does not know its width reports 0.
  const code = showsPictures ? drawQrCode(urlOf(reachable[0].address, port), process.stderr.columns || 80) : [];
  return ['On another device, open:', ...lines, ...code];
}

/** The resolver also accepts short forms of addresses, such as "0", which are no names. */
function isName(host: string): boolean {
  return isIP(host) === 0 && /[a-z]/i.test(host);
}

function notesOnManaging({ actions, maxUploadSize, hasLogin, runsAsRoot }: RunningServer): string[] {
  if (actions.length === 0) return [];
  const notes = [
    hasLogin
      ? `everyone who has logged in can ${describeActions(actions)}`
      : `there is no login here, so anyone who can reach this server can ${describeActions(actions)}`,
  ];
  if (maxUploadSize && actions.includes('upload')) notes.push(`an upload can have up to ${formatSize(maxUploadSize)}`);
  // A container's root stands for an ordinary user if that user has started it.
  if (runsAsRoot && process.getuid?.() === 0)
    notes.push('nginx runs as root here, so new files belong to root, and permissions protect no file in the tree');
  return notes;
}

function warnings({ host, address: { address }, hasLogin, allowsEditing, runsAsRoot }: RunningServer): string[] {
  const found: string[] = [];
  if (!isLoopback(address)) {
    found.push(
      hasLogin
        ? 'this is plain HTTP, so others on the network can read the password and the files as they pass'
        : 'there is no password, so anyone who can reach this machine can read the files; --auth sets one',
    );
    if (runsAsRoot)
      found.push('nginx runs as root here, so visitors can fetch any file that a link in the tree leads to');
  } else if (isName(host) && !/(?:^|[.-])localhost$/i.test(host)) {
    // Debian, for one, resolves the machine's own name to 127.0.1.1.
    found.push(`${host} is the loopback address ${address} here; for other devices, use --host 0.0.0.0`);
  }
  if (allowsEditing && !hasLogin) found.push('there is no login here, so anyone who can reach this server can edit');
  return found;
}
