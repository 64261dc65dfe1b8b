import { createHash } from 'node:crypto';
import {
  chmodSync,
  chownSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  statSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { canRead } from '../../platform/disk/tracked';
import { appError, messageOf } from '../../platform/errors';
import { installedNginx, workerUser } from './machine/nginx';
import { mayUse, userNamed } from './machine/users';
import { readConfiguration } from './nginx-conf/read';
import { quote } from './nginx-conf/write';
import { replaceFile } from './output';
import { packagePath } from './package';
import { forgetOwnReplacedTemplates, keepReplacedTemplate, prepareReplacedTemplates } from './replaced-templates';

export const DEFAULT_CACHE = '/var/cache/autols';

/** The SHA-256 of each file as it was installed, which tells an edited file from one of an older version. */
const MANIFEST = '.installed.json';

export interface InstallOptions {
  cache: string;
  user?: string;
}

type Manifest = Record<string, string | undefined>;

/** Returns false if it had to refuse the cache. */
export function install(given: string, options: InstallOptions): boolean {
  const directory = resolve(given);
  const cache = resolve(options.cache);
  if (options.user !== undefined && !userNamed(options.user)) throw appError(`there is no user "${options.user}"`);
  try {
    copyFiles(directory);
  } catch (error) {
    throw appError(
      `cannot install into ${directory}: ${messageOf(error)}. Run this as root, or name another directory`,
    );
  }
  const isFine = prepareCache(cache, options.user ?? defaultUser());
  console.log(`
Add to the http block of nginx.conf, with the njs module loaded:

    js_import autols from ${quote(join(directory, 'autols.js'))};

and to each location that should list its directories, in place of any "autoindex on;":
${cache === DEFAULT_CACHE ? '' : `\n    set $autols_cache ${quote(cache)};`}
    include ${quote(join(directory, 'autols.conf'))};

Then run: autols check && nginx -t && nginx -s reload`);
  return isFine;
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
  const keepingPlaces = prepareReplacedTemplates(directory);
  let written = 0;
  const place = (name: string, content: Buffer): boolean => {
    const path = join(directory, name);
    const present = statSync(path, { throwIfNoEntry: false })?.isFile() ? digestOf(readFileSync(path)) : undefined;
    if (present !== digestOf(content)) {
      // A link is the user's, wherever it leads.
      const entry = lstatSync(path, { throwIfNoEntry: false });
      if (entry && (!entry.isFile() || present !== manifest[name])) return false;
      if (entry && name.startsWith('templates/')) keepReplacedTemplate(keepingPlaces, name, readFileSync(path));
      replaceFile(path, content);
      written++;
    }
    manifest[name] = digestOf(content);
    return true;
  };
  // New files come first, so that nginx never reads a template whose includes are not there yet.
  const rank = ([name]: [string, string]): number => Number(existsSync(join(directory, name)));
  for (const [name, source] of [...filesToInstall()].sort((a, b) => rank(a) - rank(b))) {
    const content = readFileSync(source);
    if (place(name, content)) continue;
    const isNew = manifest[name] !== digestOf(content) || !existsSync(join(directory, name));
    const beside = isNew && place(`${name}.new`, content) ? `; this version's is ${name}.new` : '';
    console.log(`Kept your edited ${join(directory, name)}${beside}`);
  }
  forgetOwnReplacedTemplates(directory);
  const manifestPath = join(directory, MANIFEST);
  replaceFile(
    existsSync(manifestPath) ? realpathSync(manifestPath) : manifestPath,
    Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`),
  );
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

/** A directory that exists is somebody's, and is never handed over. Returns false if it cannot serve as it is. */
function prepareCache(cache: string, name: string): boolean {
  const user = userNamed(name);
  const fix = `install -d -m 700 -o ${name} ${cache}`;
  const isEmptyDefault = cache === DEFAULT_CACHE && isEmptyDirectory(cache);
  if (user && lstatSync(cache, { throwIfNoEntry: false }) && !isEmptyDefault) {
    const isUsable = existsSync(cache) && mayUse(user, cache, 'write');
    console.log(
      isUsable
        ? `The cache ${cache} is ready for the user ${name}`
        : `${cache} exists, so it was left alone, but ${name} cannot write there. Name another --cache, or run: ${fix}`,
    );
    return isUsable;
  }
  try {
    if (!user) throw new Error(`there is no user "${name}"`);
    mkdirSync(cache, { recursive: true });
    chownSync(cache, user.uid, user.gid);
    chmodSync(cache, 0o700);
    console.log(`Prepared the cache ${cache} for the user ${name}`);
  } catch (error) {
    console.log(`The cache is not ready (${messageOf(error)}). As root, run: ${fix}`);
  }
  return true;
}

/** As a volume or a package leaves it. */
function isEmptyDirectory(path: string): boolean {
  return (
    lstatSync(path, { throwIfNoEntry: false })?.isDirectory() === true &&
    canRead(path, 'list') &&
    readdirSync(path).length === 0
  );
}
