import { readTextFile } from '../../platform/disk/text-file';
import { messageOf } from '../../platform/fault';
import { directoryOf } from '../../platform/text/paths';
import { serversIn } from './blocks';
import { readWithIncludes } from './includes';
import { siteOf, type Site } from './places';

/** In all. Reading takes a worker about half a second for each megabyte, once. */
const MAX_CONFIGURATION_SIZE = 4 * 2 ** 20;

const SKIPPED_BLOCKS = ['events', 'stream', 'mail', 'types', 'map', 'geo', 'upstream', 'split_clients', 'charset_map'];

/** A file that cannot be read is told to `onTrouble`, and the others still count. */
export function sitesIn(path: string, onTrouble: (trouble: string) => void): Site[] {
  let left = MAX_CONFIGURATION_SIZE;
  const read = (file: string): string => {
    try {
      const text = readTextFile(file, MAX_CONFIGURATION_SIZE);
      left -= text.length;
      if (left < 0) throw new Error('the configuration is over the limit of 4 MiB in all');
      return text;
    } catch (error) {
      onTrouble(`cannot read ${file}: ${messageOf(error)}`);
      return '';
    }
  };
  const { directives } = readWithIncludes(path, { directory: directoryOf(path), read, skipped: SKIPPED_BLOCKS });
  return serversIn(directives).map(siteOf);
}
