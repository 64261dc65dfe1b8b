// Writes the `http` block for `autols serve`, and the files that it names, into the command's temporary directory.
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Variables } from '../../../config/settings/read';
import { managingDirectives, type Managing } from '../../../config/nginx/managed-site';
import { appError } from '../../../platform/errors';
import { quote, quoteLiteral } from '../../../config/nginx/write';
import { packagePath } from '../package';
import { formatHtpasswd } from '../../../config/logins/htpasswd';
import { patternsHiding, type Logins } from './logins';
import { accessDirective } from './manage';

export interface Site {
  root: string;
  /** The argument of `listen`. */
  listen: string;
  variables: Variables;
  logins: Logins;
  /** Whether downloads of hidden files are refused. */
  blocksHidden: boolean;
  sendsContentSecurityPolicy: boolean;
  /** This is undefined unless visitors may upload, rename or delete. */
  managing: Managing | undefined;
  /** The directories whose files nginx trusts, and which visitors therefore must not change. */
  ownDirectories: string[];
}

/** Returns the directives for the `http` block. `report` gets a note if they refuse more than `site` asks for. */
export async function writeSite(site: Site, workDirectory: string, report: (note: string) => void): Promise<string> {
  const install = (folder: string, name: string): string => {
    copyFileSync(packagePath(folder, name), join(workDirectory, name));
    return quote(join(workDirectory, name));
  };

  const hasLogin = site.logins.users.length > 0;
  const htpasswd = join(workDirectory, '.htpasswd');
  if (hasLogin) writeFileSync(htpasswd, await formatHtpasswd(site.logins.users), { mode: 0o600 });
  // Our own file lies in the served directory if that contains the temporary one. Hiding a file keeps it out of
  // listings and archives, and the guard then refuses it under its own name and through any link.
  const patterns = hasLogin ? patternsHiding([...site.logins.files, htpasswd], site.root) : [];
  const variables = { ...site.variables };
  if (patterns.length > 0) {
    // With another top of the tree, the guard may take the file for an outside one, which it does not refuse.
    if (variables.autols_root)
      throw appError('a password file lies in the served directory, and cannot be hidden with --root; move it out');
    variables.autols_ignores = [...patterns, variables.autols_ignores ?? ''].join(' ');
    report('a password file lies in the served directory, so it is hidden, and no hidden file can be downloaded');
  }
  const managing = site.managing && managingDirectives(site.managing, install('nginx', 'autols-manage.conf'));
  // Nothing can be written in a hidden directory.
  const ownPatterns = managing ? patternsHiding(site.ownDirectories, site.root) : [];
  if (ownPatterns.length > 0) variables.autols_ignores = [...ownPatterns, variables.autols_ignores ?? ''].join(' ');
  managing?.location.push(accessDirective());
  // The command itself warns that there is no login. This tells the module that it is meant, and no error.
  if (!hasLogin) managing?.location.push('auth_basic off;');
  const sets = Object.entries(variables).map(([name, value = '']) => `set $${name} ${quoteLiteral(value)};`);

  // The login belongs to the server rather than to a location, so that it also covers the error pages. Otherwise the
  // guard, which runs before the login is checked, would tell strangers which names are hidden.
  return `js_import autols from ${install('dist', 'autols.js')};
map "" $autols_hidden { volatile; }
js_set $autols_hidden autols.hidden;
uninitialized_variable_warn off;
log_not_found off;
gzip on;
charset utf-8;
${managing?.http.join('\n') ?? ''}
server {
    listen ${site.listen};
    ${hasLogin ? `auth_basic autols; auth_basic_user_file ${quoteLiteral(htpasswd)};` : ''}
    ${managing?.server.join('\n    ') ?? ''}
    error_page 403 404 @error;
    location @error { js_content autols.error; }
    location / {
        root ${quoteLiteral(site.root)};
        ${sets.join('\n        ')}
        ${managing?.location.join('\n        ') ?? ''}
        ${site.blocksHidden || patterns.length > 0 ? 'if ($autols_hidden) { return 404; }' : ''}
        ${site.sendsContentSecurityPolicy ? `include ${install('nginx', 'autols-csp.conf')};` : ''}
        include ${install('nginx', 'autols.conf')};
    }
}`;
}
