// The entry point of the `autols` command. It declares the subcommands and their flags, and turns their results and
// errors into messages and an exit status.
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { parseHostNames } from '../../config/nginx/managed-site';
import { parseUploadSize } from '../../config/settings/manage-options';
import { SETTING_NAMES } from '../../config/settings/names.baked';
import { isAppError, withPosition } from '../../platform/errors';
import { oneLine } from '../../platform/text/escaping/escape';
import { buildSite, NOT_FOR_STATIC_SITES, type BuildOptions } from './build/build';
import { check, FILE_KINDS, type CheckOptions } from './check/check';
import { addSettingFlags, parseArgument, variablesFrom } from './flags';
import { DEFAULT_CACHE, install, type InstallOptions } from './install';
import { DIALECTS, migrate, type MigrateOptions } from './migrate/migrate';
import { VERSION } from './package';
import { serve, type ServeOptions } from './serve/serve';
import { makeThumbnails, THUMBNAIL_SETTINGS } from './thumbnails/thumbnails';

const EXIT_FAILURE = 1;
const EXIT_USAGE = 2;

function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError('Expected a number from 0 to 65535.');
}

/** Cuts the value out of a message about a misspelt flag, such as `--auht=me:secret`, since it may be a password. */
function withoutFlagValue(message: string): string {
  return message.replace(/^(error: unknown option '[^=: ]*)[=: ].*'/s, "$1'");
}

function setExitStatus(hasSucceeded: boolean): void {
  process.exitCode = hasSucceeded ? 0 : EXIT_FAILURE;
}

// `npm start` runs in the package's directory, but the user's paths are relative to where they typed the command.
if (process.env.npm_lifecycle_event === 'start' && process.env.INIT_CWD) process.chdir(process.env.INIT_CWD);

const program = new Command('autols')
  .description('Directory listings for stock nginx.')
  .version(VERSION)
  .exitOverride()
  .configureOutput({
    outputError: (message, write) => {
      write(withoutFlagValue(message));
    },
  })
  .addHelpText('after', '\nExit status: 0 on success, 1 if the work failed or found problems, 2 for wrong usage.');

addSettingFlags(
  program
    .command('serve')
    .summary('serve a directory through nginx')
    .description('Serve a directory through nginx, in the foreground.')
    .argument('[directory]', 'what to serve (default: a sample tree that shows the features)')
    .option('-p, --port <number>', 'the port; 0 takes any free one', parsePort, 8080)
    .option('--host <address>', 'the address to listen on; 0.0.0.0 lets other devices in', '127.0.0.1')
    .option(
      '--auth <login>',
      'ask for a login: USER:PASSWORD, or an htpasswd file; repeat it for more users (default: $AUTOLS_AUTH)',
      (value: string, earlier: string[] | undefined) => [...(earlier ?? []), value],
    )
    .option('--block-hidden', 'also refuse downloads of hidden files')
    .option(
      '--max-upload-size <size>',
      'with --manage, refuse larger files, as in 2g (default: no limit)',
      (text: string) => parseArgument(parseUploadSize, text),
    )
    .option(
      '--trusted-hosts <names>',
      'with --manage and no login, further names of this server under which a browser may make changes',
      (text: string, earlier: string[] | undefined) => [...(earlier ?? []), ...parseArgument(parseHostNames, text)],
    ),
).action(async (directory: string | undefined, options: ServeOptions, command: Command) => {
  await serve(directory, options, variablesFrom(command));
});

program
  .command('install')
  .summary('install the module for nginx')
  .description('Copy the module, its includes and the templates, and prepare the cache. Edited files are kept.')
  .argument('[directory]', 'where to install', '/etc/nginx/autols')
  .option('--cache <directory>', 'the cache directory', DEFAULT_CACHE)
  .option('--user <name>', "the user of nginx's workers (default: from nginx's configuration)")
  .action((directory: string, options: InstallOptions) => {
    setExitStatus(install(directory, options));
  });

addSettingFlags(
  program
    .command('check')
    .summary("check this machine's nginx, or templates, RULES and settings")
    .description(
      "Check templates, RULES files and nginx configurations. For a directory, show which rule takes each file. Without arguments, check this machine's nginx: its configuration, njs, the cache and the files that are named.",
    )
    .argument('[paths...]', 'files or directories')
    .addOption(new Option('--as <kind>', 'what the files are (default: by name and content)').choices(FILE_KINDS)),
).action(async (paths: string[], options: CheckOptions, command: Command) => {
  setExitStatus(await check(paths, options, variablesFrom(command)));
});

program
  .command('migrate')
  .summary("translate another lister's configuration")
  .description(
    'Print the autols settings for the listing directives of autols, autoindex, fancyindex, Apache or lighttpd.',
  )
  .argument('<file>', 'the configuration to read')
  .addOption(new Option('--from <server>', 'whose configuration it is (default: by its content)').choices(DIALECTS))
  .action((file: string, options: MigrateOptions) => {
    process.stdout.write(migrate(file, options));
  });

addSettingFlags(
  program
    .command('build')
    .summary('write static index pages')
    .description('Write an index page for each directory, for hosts that list nothing themselves.')
    .argument('<directory>', 'the top of the site')
    .option('-o, --out <directory>', 'write the pages here instead, in the same layout')
    .option('--page-name <name>', 'the name of each page', 'index')
    .option('--dry-run', 'say what would be written and removed, and change nothing')
    .option('--json', 'write a JSON listing beside each page')
    .option(
      '--mdx',
      'render header.mdx and footer.mdx; this runs their code as you, so use it only on files that you trust',
    )
    .option('--skip-empty', 'leave out directories without files')
    .option('--not-found', 'write 404.html')
    .addOption(new Option('--robots <policy>', 'write robots.txt').choices(['allow', 'deny']))
    .option('--sitemap', 'write sitemap.xml; needs --base-url')
    .option('--base-url <url>', 'where the site will be, for the sitemap, the ids of feeds and the 404 page'),
  NOT_FOR_STATIC_SITES,
).action(async (directory: string, options: BuildOptions, command: Command) => {
  if (options.sitemap && !options.baseUrl) command.error('error: --sitemap needs --base-url');
  setExitStatus(await buildSite(directory, options, variablesFrom(command)));
});

addSettingFlags(
  program
    .command('thumbnails')
    .summary('make thumbnails for the grid')
    .description(
      'Make a thumbnail of each picture, film and piece of album art that lacks one, in .autols-thumbnails beside it, choose a cover for each directory, and remove what is out of date. Give the flags that hide what your listings hide.',
    )
    .argument('<directory>', 'the top of the tree'),
  SETTING_NAMES.filter((name) => !THUMBNAIL_SETTINGS.includes(name)),
).action(async (directory: string, _: unknown, command: Command) => {
  setExitStatus(await makeThumbnails(directory, variablesFrom(command)));
});

// A reader that closes the pipe early, as in `autols migrate FILE | head`, is not an error.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_USAGE;
  } else if (isAppError(error) || (error instanceof Error && 'syscall' in error)) {
    const message = withPosition(error.message, isAppError(error) ? error.position : undefined);
    // A message continues on further lines by a line break and two spaces. Other line breaks may come from a file name,
    // and are escaped.
    console.error(`autols: ${message.split('\n  ').map(oneLine).join('\n  ')}`);
    process.exitCode = EXIT_FAILURE;
  } else {
    throw error;
  }
}
