// Collects the licence texts of the bundled libraries, whose terms require that every copy includes them.
import { readdirSync, readFileSync } from 'node:fs';

export function notices(libraries: string[]): string {
  return libraries
    .map((library) => {
      const directory = `node_modules/${library}`;
      const file = readdirSync(directory).find((name) => /^(mit-)?licen[cs]e/i.test(name));
      if (!file) throw new Error(`${library} has no licence file`);
      return `Includes ${library}:\n${readFileSync(`${directory}/${file}`, 'utf8').trim()}`;
    })
    .join('\n\n');
}
