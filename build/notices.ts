import { readdirSync, readFileSync } from 'node:fs';

/** The licences of bundled libraries, which ask to travel with every copy. */
export function notices(libraries: string[]): string {
  return libraries
    .map((library) => {
      const directory = `node_modules/${library}`;
      const file = readdirSync(directory).find((name) => /^licen[cs]e/i.test(name));
      if (!file) throw new Error(`${library} has no licence file`);
      return `Includes ${library}:\n${readFileSync(`${directory}/${file}`, 'utf8').trim()}`;
    })
    .join('\n\n');
}
