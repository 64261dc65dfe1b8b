import { createHash } from 'node:crypto';
import { chmodSync, chownSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fault, messageOf } from '../fault';
import { installedNginx, workerUser } from './machine/nginx';
import { userNamed } from './machine/users';
import { replaceFile } from './output';
import { readConfiguration } from './nginx-conf/read';
import { quote } from './nginx-conf/write';
import { packagePath } from './package';

export const DEFAULT_CACHE = '/var/cache/autols';

/** The SHA-256 of each file as it was installed, which tells an edited file from one of an older version. */
const MANIFEST = '.installed.json';

export interface InstallOptions {
  cache: string;
  user?: string;
}

type Manifest = Record<string, string | undefined>;

export function install(given: string, options: InstallOptions): void {
  const directory = resolve(given);
  const cache = resolve(options.cache);
  if (options.user !== undefined && !userNamed(options.user)) throw fault(`there is no user "${options.user}"`);
  try {
    copyFiles(directory);
  } catch (error) {
    throw fault(`cannot install into ${directory}: ${messageOf(error)}. Run this as root, or name another directory`);
  }
  console.log(prepareCache(cache, options.user ?? defaultUser()));
  console.log(`
Add to the http block of nginx.conf, with the njs module loaded:

    js_import autols from ${quote(join(directory, 'autols.js'))};

and to each location that should list its directories, in place of any "autoindex on;":
${cache === DEFAULT_CACHE ? '' : `\n    set $autols_cache ${quote(cache)};`}
    include ${quote(join(directory, 'autols.conf'))};

Then run: autols check && nginx -t && nginx -s reload`);
}

/** The source of each file, by its name in the installation. */
function filesToInstall(): Map<string, string> {
  const filesUnder = (top: string): string[] =>
    readdirSync(packagePath(top), { recursive: true, encoding: 'utf8' }).filter((name) =>
      statSync(packagePath(top, name)).isFile(),
    );
  const templates = filesUnder('templates').filter((name) => !name.startsWith('sample'));
  return new Map([
    ['autols.js', packagePath('dist', 'autols.js')],
    ...filesUnder('nginx')
      .filter((name) => name.startsWith('autols'))
      .map((name) => [name, packagePath('nginx', name)] as const),
    ...templates.map((name) => [join('templates', name), packagePath('templates', name)] as const),
  ]);
}

function readManifest(path: string): Manifest {
  try {
    return { ...(JSON.parse(readFileSync(path, 'utf8')) as Manifest) };
  } catch {
    // Then every file that differs counts as edited, which loses nothing.
    return {};
  }
}

function copyFiles(directory: string): void {
  const manifest = readManifest(join(directory, MANIFEST));
  const digestOf = (content: Buffer): string => createHash('sha256').update(content).digest('hex');
  let written = 0;
  const place = (name: string, content: Buffer): boolean => {
    const path = join(directory, name);
    const present = existsSync(path) ? digestOf(readFileSync(path)) : undefined;
    if (present !== digestOf(content)) {
      if (present !== undefined && present !== manifest[name]) return false;
      replaceFile(path, content);
      written++;
    }
    manifest[name] = digestOf(content);
    return true;
  };
  for (const [name, source] of filesToInstall()) {
    const content = readFileSync(source);
    if (place(name, content)) continue;
    const beside =
      manifest[name] !== digestOf(content) && place(`${name}.new`, content) ? `; this version's is ${name}.new` : '';
    console.log(`Kept your edited ${join(directory, name)}${beside}`);
  }
  replaceFile(join(directory, MANIFEST), Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`));
  console.log(written > 0 ? `Installed ${written} files in ${directory}` : `${directory} is up to date`);
}

function defaultUser(): string {
  const nginx = installedNginx();
  const path = nginx?.configuration ?? '/etc/nginx/nginx.conf';
  try {
    return workerUser(nginx, readConfiguration(path).directives);
  } catch (error) {
    const user = ['www-data', 'nginx', 'http'].find(userNamed) ?? 'nobody';
    console.log(`Taking ${user} for nginx's user (${messageOf(error)}); --user names another`);
    return user;
  }
}

/** Returns what to tell the user. */
function prepareCache(cache: string, user: string): string {
  try {
    const ids = userNamed(user);
    if (!ids) throw new Error(`there is no user "${user}"`);
    const isInUse =
      existsSync(cache) && readdirSync(cache).some((name) => !/^(?:pages|archives|autols-worker-.*)$/.test(name));
    // Handing over something like /tmp would do real harm.
    if (isInUse) return `${cache} holds other files, so it was left alone; make sure that ${user} can write there`;
    mkdirSync(cache, { recursive: true });
    chownSync(cache, ids.uid, ids.gid);
    chmodSync(cache, 0o700);
    return `Prepared the cache ${cache} for the user ${user}`;
  } catch (error) {
    return `The cache is not ready (${messageOf(error)}). As root, run: install -d -m 700 -o ${user} ${cache}`;
  }
}
