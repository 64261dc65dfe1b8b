import { dirname, resolve } from 'node:path';
import { withSlash } from '../../text/paths';
import { readWithIncludes, type Configuration } from '../../wiring/includes';
import { readInput } from '../input';

export function readConfiguration(path: string): Configuration {
  return readWithIncludes(path, { directory: withSlash(resolve(dirname(path))), read: readInput });
}
