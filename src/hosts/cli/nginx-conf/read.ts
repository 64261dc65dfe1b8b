import { dirname, resolve } from 'node:path';
import { readWithIncludes, type Configuration } from '../../../config/nginx/includes';
import { withSlash } from '../../../platform/text/parsing/paths';
import { readInput } from '../input';

export function readConfiguration(path: string): Configuration {
  return readWithIncludes(path, { directory: withSlash(resolve(dirname(path))), read: readInput });
}
