// The entry point of setup.js, a small bundle that nginx runs once when the container starts (see entrypoint.sh). It
// checks the `AUTOLS_*` environment variables with the module's own parsers, and writes them as nginx configuration.
import { ensureDirectory, writeAtomically } from '../../platform/disk/write';
import { patchRegExp } from '../../platform/engine/regexp';
import { isNjsBefore } from '../../platform/engine/version';
import { messageOf, withPosition, type AppError } from '../../platform/errors';
import { toBytes } from '../../platform/text/encoding/bytes';
import { oneLine } from '../../platform/text/escaping/escape';
import { checkServedDirectory, defaultCache, findWritableDirectory } from './directories';
import { checkName, readEnvironment, withEnvironmentNames } from './environment';
import { GENERATED_DIRECTORY, includeFiles } from './includes';
import { readLogin } from './login';
import { prepareManaging, readMaxUploadSize, readTrustedHosts } from './manage';
import { checkCombination, checkValue, readBlockHidden, variablesOf } from './settings';

/** Collects all that is wrong, so that one start shows every mistake. */
interface Report {
  errors: string[];
  warnings: string[];
}

/** Checks the environment, and writes the include files unless it has an error. */
async function setUp({ errors, warnings }: Report): Promise<void> {
  const warn = (message: string): void => void warnings.push(message);
  const attempt = async <T>(step: () => T | Promise<T>): Promise<T | undefined> => {
    try {
      return await step();
    } catch (error) {
      errors.push(withPosition(withEnvironmentNames(messageOf(error)), (error as AppError).position));
      return undefined;
    }
  };

  const environment = readEnvironment();
  const variables = variablesOf(environment);
  for (const [name, value] of Object.entries(environment)) await attempt(() => checkName(name, value ?? ''));
  for (const [variable, text] of Object.entries(variables)) await attempt(() => checkValue(variable, text ?? ''));
  const settings = errors.length > 0 ? undefined : await attempt(() => checkCombination(variables, warn));
  const blocksHidden = await attempt(() => readBlockHidden(environment));
  const htpasswd = await attempt(() => readLogin(environment));
  const maxUploadSize = await attempt(() => readMaxUploadSize(environment));
  const trustedHosts = (await attempt(() => readTrustedHosts(environment))) ?? [];
  await attempt(() => checkServedDirectory(warn));
  const actions = settings?.manage ?? [];
  const writableDirectory = actions.length > 0 ? await attempt(() => findWritableDirectory(warn)) : undefined;
  if (errors.length > 0) return;

  const hasLogin = htpasswd !== undefined;
  const managing =
    writableDirectory === undefined
      ? undefined
      : prepareManaging({ actions, writableDirectory, maxUploadSize, trustedHosts, hasLogin }, warn);
  if (maxUploadSize !== undefined && !actions.includes('upload'))
    warn('AUTOLS_MAX_UPLOAD_SIZE has no effect unless AUTOLS_MANAGE has "upload"');
  if (settings?.edit && !hasLogin)
    warn('AUTOLS_EDIT is on and AUTOLS_AUTH is not set, so every visitor can edit unless settings.conf has a login');
  const files = includeFiles({
    variables,
    cache: variables.autols_cache ? undefined : defaultCache(warn),
    htpasswd,
    blocksHidden: blocksHidden === true,
    // Without the policy, an HTML file in the tree could make edits in the name of a user who opens it. The policy
    // allows only the styles and scripts of the built-in themes, so it would break any other template.
    sendsContentSecurityPolicy: hasLogin && settings?.templatePath === '' && (settings.edit || actions.length > 0),
    managing,
  });
  ensureDirectory(GENERATED_DIRECTORY);
  for (const [name, text] of Object.entries(files)) writeAtomically(`${GENERATED_DIRECTORY}/${name}`, toBytes(text));
}

/** The handler for `js_content setup.run;`. It replies with a line for each problem, and "ready" if nginx may start. */
async function run(r: NginxHTTPRequest): Promise<void> {
  if (isNjsBefore(0x000809)) patchRegExp();
  const report: Report = { errors: [], warnings: [] };
  try {
    await setUp(report);
  } catch (error) {
    report.errors.push(`cannot write the configuration: ${messageOf(error)}`);
  }
  const lines = [...report.warnings, ...report.errors].map((message) => `autols: ${oneLine(message)}\n`);
  r.return(200, lines.join('') + (report.errors.length === 0 ? 'ready\n' : ''));
}

export default { run };
