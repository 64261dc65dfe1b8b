// What the access rules of Apache and lighttpd have in common.
import { isIP } from 'node:net';
import { quote } from '../nginx-conf/write';
import { wholeFile, type Notes } from './notes';
import { onlyIf } from './print';

export const NO_HANDLER = 'nginx would send these files rather than run their handler';

/** Refuses PHP files, and notes why. `file` is a part of a configuration, which does not tell what the server runs. */
export function phpGuard(notes: Notes, file: string): string[] {
  const reason =
    'this is only a part of a configuration, so the old server may have run PHP, whose source nginx would send';
  return [
    notes.closed(wholeFile(file), reason, 'Remove this rule if PHP files are downloads.'),
    onlyIf('$uri', '~*', '\\.(php\\d?|phtml|phar)$', 'return 403'),
  ];
}

/** An address or a network as nginx takes it, also from `10.1` and `10.0.0.0/255.0.0.0`; undefined for a name. */
export function networksOf(written: string): string[] | undefined {
  if (written === 'localhost') return ['127.0.0.0/8', '::1'];
  const [address, mask = ''] = written.split('/');
  const octets = address.replace(/\.$/, '').split('.');
  const padded = [...octets, '0', '0', '0'].slice(0, 4).join('.');
  if (mask === '' && octets.length < 4 && isIP(padded)) return [`${padded}/${8 * octets.length}`];
  if (!isIP(address)) return undefined;
  if (/^\d{0,3}$/.test(mask)) return [written];
  const bits = mask
    .split('.')
    .map((octet) => Number(octet).toString(2).padStart(8, '0'))
    .join('');
  return isIP(mask) === 4 && /^1*0*$/.test(bits) ? [`${address}/${bits.lastIndexOf('1') + 1}`] : undefined;
}

/** To nginx, "off" and a variable would mean something else. */
export function realmOf(written: string | undefined): string {
  return written && !/^off$|\$/.test(written) ? written : 'Restricted';
}

/** `realm` is ready to be written. */
export function basicLogin(realm: string, userFile: string): string[] {
  return [`auth_basic ${realm};`, `auth_basic_user_file ${quote(userFile)};`];
}
