// Writes the text of the three files that nginx/container.conf includes, one for each of its blocks. All values become
// constants in the configuration, so a request pays for them what it would for `set` lines written by hand.
import { managingDirectives, type Managing } from '../../config/nginx/managed-site';
import type { Variables } from '../../config/settings/read';
import { replaceAll } from '../../platform/engine/strings';
import { characters } from '../../platform/text/encoding/bytes';

export const GENERATED_DIRECTORY = '/tmp/autols';

/** nginx refuses an argument of 4,096 bytes, and a character takes up to four. */
const CHARACTERS_PER_PIECE = 1000;

export interface Site {
  variables: Variables;
  /** The cache directory to use unless a setting names one. Undefined leaves the choice to autols.conf. */
  cache: string | undefined;
  /** The text of the htpasswd file, if there is a login. */
  htpasswd: string | undefined;
  blocksHidden: boolean;
  sendsContentSecurityPolicy: boolean;
  /** This is undefined unless visitors may upload, rename or delete. */
  managing: Managing | undefined;
}

/** This always adds quotes, because a piece of a text may start or end anywhere, such as at a line break. */
function quote(text: string): string {
  return `"${replaceAll(replaceAll(text, '\\', '\\\\'), '"', '\\"')}"`;
}

/**
 * Returns an argument for `set` that stands for exactly this text. nginx has no escape for a dollar sign, but expands
 * no variables in a `geo` block. So a text that has one, or is too long, is made of pieces whose `geo` blocks are added
 * to `http`.
 */
function literal(text: string, http: string[]): string {
  const all = characters(text);
  if (all.length <= CHARACTERS_PER_PIECE && !text.includes('$')) return quote(text);
  const references: string[] = [];
  for (let start = 0; start < all.length; start += CHARACTERS_PER_PIECE) {
    const variable = `$env_text_${http.length}`;
    http.push(`geo ${variable} { default ${quote(all.slice(start, start + CHARACTERS_PER_PIECE).join(''))}; }`);
    references.push(variable);
  }
  return references.join('');
}

/** Returns the text of each file in `GENERATED_DIRECTORY`, by its name. */
export function includeFiles(site: Site): Record<string, string> {
  const { variables, cache, htpasswd, managing } = site;
  const files: Record<string, string> = {};
  const http: string[] = [];
  const server: string[] = [];
  const location = Object.entries(variables).map(([name, text]) => `set $${name} ${literal(text ?? '', http)};`);

  // The server's `set` runs before those of the location, so settings.conf can still name another cache.
  if (cache !== undefined) server.push(`set $autols_cache ${cache};`);

  if (site.sendsContentSecurityPolicy) location.push('include /etc/nginx/autols/autols-csp.conf;');

  // This variable is for the health check in container.conf, and the file for entrypoint.sh, which removes the
  // directory.
  http.push(`geo $upload_directory { default ${quote(managing?.uploadDirectory ?? '/')}; }`);
  if (managing?.uploadDirectory) files['upload-directory'] = managing.uploadDirectory;
  if (managing) {
    const directives = managingDirectives(managing, '/etc/nginx/autols/autols-manage.conf');
    http.push(...directives.http);
    server.push(...directives.server);
    location.push(...directives.location);
  }

  if (site.blocksHidden) {
    http.push('map "" $autols_hidden { volatile; }', 'js_set $autols_hidden autols.hidden;');
    location.push('if ($autols_hidden) { return 404; }');
  }

  if (htpasswd !== undefined) {
    files.htpasswd = htpasswd;
    const login = ['auth_basic autols;', `auth_basic_user_file ${GENERATED_DIRECTORY}/htpasswd;`];
    // In the server, the login also covers the error pages, so that the guard does not tell strangers what is hidden.
    // In the location, it makes nginx refuse an `auth_basic` in settings.conf, which would otherwise replace it.
    server.push(...login);
    location.push(...login);
  }

  // This empty file tells entrypoint.sh that something would be lost if container.conf lacked the includes.
  if (location.length > 0) files['has-variables'] = '';
  const textOf = (lines: string[]): string =>
    ['# Written from the environment at each start.', ...lines, ''].join('\n');
  return Object.assign(files, {
    'http.conf': textOf(http),
    'server.conf': textOf(server),
    'location.conf': textOf(location),
  });
}
