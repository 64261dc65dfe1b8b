// Protects requests that change something against cross-site request forgery.
import { readVariable } from './request';

/**
 * Whether a request comes from a script of this very site, or from no browser at all. A browser asks before it lets
 * another site send our methods and headers, but the operator's CORS rules may say yes.
 */
export function isSameOrigin(r: NginxHTTPRequest): boolean {
  const [fetchSite, origin, host] = ['sec_fetch_site', 'origin', 'host'].map((name) =>
    readVariable(r, `http_${name}`).toLowerCase(),
  );
  // Browsers send Sec-Fetch-Site only under HTTPS; without it, Origin is compared with Host.
  if (fetchSite !== '') return fetchSite === 'same-origin';
  return origin === '' || origin.slice(origin.indexOf('://') + 3) === host;
}
