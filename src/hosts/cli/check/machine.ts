// `autols check` without arguments. It finds the nginx of this machine, and checks everything that nginx needs in order
// to list directories: njs, the `js_import`, the configuration, and the permissions of the workers' user.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { listingDirectiveIn, managingDirectiveIn, serversIn, type Block } from '../../../config/nginx/blocks';
import { definitionsAmong } from '../../../config/nginx/definitions';
import { everyLocation } from '../../../config/nginx/match';
import { everyDirective, type Directive } from '../../../config/nginx/syntax';
import { appError } from '../../../platform/errors';
import { importsAutols } from '../import-advice';
import { installedNginx, workerUser, type Installation } from '../machine/nginx';
import { mayUse, userNamed, type User } from '../machine/users';
import { readConfiguration } from '../read-configuration';
import { packagePath } from '../package';
import { assignmentsOf, cacheDirectoriesOf, pathsNamedBy } from '../../../checks/assignments';
import { checkShareDirectories } from '../../../checks/uploads/disk';
import { checkParsedConfiguration } from './configuration';
import { checkEngine } from './engine';
import { problemsOrError, type Problem } from '../../../checks/problem';

export async function checkMachine(): Promise<Problem[]> {
  const nginx = installedNginx();
  if (!nginx)
    throw appError('there is no nginx on this machine; set AUTOLS_NGINX to its path, or name a file to check');
  console.log(`nginx ${nginx.version}: ${nginx.binary}, with ${nginx.configuration}`);
  const configuration = readConfiguration(nginx.configuration);
  const { directives } = configuration;
  const all = everyDirective(directives);
  const servers = serversIn(directives);
  const listings = servers.flatMap((server) => everyLocation(server)).filter((block) => listingDirectiveIn(block));
  const name = workerUser(nginx, directives);
  const user = userNamed(name);
  const engineProblems = await checkEngine(nginx, all);
  console.log(
    `${listings.length} location${listings.length === 1 ? ' lists' : 's list'} directories, as the user ${name}`,
  );
  return [
    ...engineProblems,
    ...checkImport(nginx, all),
    ...(listings.length > 0
      ? []
      : [{ message: 'no location lists directories; add "include autols/autols.conf;" to one' }]),
    ...checkParsedConfiguration(configuration),
    ...(user ? checkPermissions(user, listings, all) : [{ message: `there is no user "${name}" for nginx's workers` }]),
    ...checkDavModule(nginx, servers),
    ...(user
      ? checkShareDirectories(servers, definitionsAmong(all), {
          user: name,
          uid: user.uid,
          mayWrite: (directory) => mayUse(user, directory, 'write'),
          defaultBodyDirectory: nginx.bodyDirectory,
        })
      : []),
  ];
}

/** Without the module nginx does not start, so no worker could log this. */
function checkDavModule({ hasDavModule }: Installation, servers: Block[]): Problem[] {
  const share = servers.flatMap((server) => everyLocation(server)).find(managingDirectiveIn);
  const message =
    'autols-manage.conf needs the dav module, so this nginx stops at \'unknown directive "dav_methods"\'; install an nginx that was built with --with-http_dav_module, as those of Debian and nginx.org are';
  return share && !hasDavModule ? [{ message, position: share.opening?.position }] : [];
}

/** Checks that the configuration imports autols.js, that the file exists, and that it is this command's version. */
function checkImport({ configuration }: Installation, all: Directive[]): Problem[] {
  const imports = all.filter(importsAutols);
  if (imports.length === 0)
    return [
      { message: 'nothing imports autols; add to the http block: js_import autols from /etc/nginx/autols/autols.js;' },
    ];
  const searchPath = [...all.filter(({ name }) => name === 'js_path').map(({ args }) => args[0].text), '.'];
  return imports.flatMap(({ args }): Problem[] => {
    const { text, position } = args[args.length - 1];
    const path = searchPath.map((directory) => resolve(dirname(configuration), directory, text)).find(existsSync);
    if (path === undefined) return [{ message: `there is no file ${text}; run "autols install"`, position }];
    if (readFileSync(path).equals(readFileSync(packagePath('dist', 'autols.js')))) return [];
    return [
      {
        message: 'this is another version of autols than the command; "autols install" updates it',
        position,
        isHint: true,
      },
    ];
  });
}

/**
 * Checks that the workers' user can read the configuration and the files that settings name, and can write to each
 * cache. Workers read the configuration to learn the names of welcome files, which `$autols_index` can give instead.
 */
function checkPermissions(user: User, listings: Block[], all: Directive[]): Problem[] {
  const unreadableConfiguration = [...new Set(all.map(({ position }) => position.file))]
    .filter((file) => !mayUse(user, file, 'read'))
    .map((file) => ({
      message: `${user.name} cannot read ${file}, so autols does not list directories that may have a welcome file; allow that, or set $autols_index`,
      isHint: listings.every(({ directives }) =>
        directives.flatMap(assignmentsOf).some(({ variable }) => variable === '$autols_index'),
      ),
    }));
  const unreadableFiles = all.flatMap(assignmentsOf).flatMap((assignment) =>
    // An invalid value has been reported already. It gives the same message here, so it is printed only once.
    problemsOrError(
      () =>
        pathsNamedBy(assignment)
          .filter((path) => existsSync(path) && !mayUse(user, path, 'read'))
          .map((path) => ({ message: `${user.name} cannot read ${path}`, position: assignment.value.position })),
      assignment.value.position,
    ),
  );
  const definitions = definitionsAmong(all);
  const unwritableCaches = listings
    .flatMap((block) => cacheDirectoriesOf(block, definitions))
    .filter(({ text }) => {
      // autols creates a missing cache directory itself, so in that case the parent must be writable.
      const mustBeWritable = existsSync(text) ? text : dirname(text);
      return !existsSync(mustBeWritable) || !mayUse(user, mustBeWritable, 'write');
    })
    .map(({ text, position }) => ({
      message: `${user.name} cannot write to the cache; as root, run: install -d -m 700 -o ${user.name} ${text}`,
      position,
    }));
  return [...(listings.length > 0 ? unreadableConfiguration : []), ...unreadableFiles, ...unwritableCaches];
}
