// The lighttpd modules and options that are known not to affect access. An option that is neither here nor translated
// elsewhere closes all requests that it applies to.

/**
 * Returns a set of names. Each key of `groups` is a prefix, and its value has the endings, separated by white space.
 */
function namesIn(groups: Record<string, string>): Set<string> {
  const names = Object.entries(groups).flatMap(([start, ends]) => ends.split(/\s+/).map((end) => start + end));
  return new Set(names);
}

/** These modules do nothing until one of their options is set, so the options decide. */
export const KNOWN_MODULES = namesIn({
  mod_: `access accesslog ajp13 alias auth authn_dbi authn_file authn_gssapi authn_ldap authn_mysql authn_pam authn_sasl
    boringssl cgi cml compress deflate dirlisting evasive evhost expire extforward fastcgi flv_streaming geoip gnutls h2
    indexfile magnet maxminddb mbedtls mysql_vhost nss openssl proxy redirect rewrite rrdtool scgi secdownload setenv
    simple_vhost sockproxy ssi staticfile status trigger_b4_dl uploadprogress userdir usertrack vhostdb webdav wolfssl
    wstunnel`,
});

/** These concern the process, its logs, TLS or the transfer, which nginx is told about in its own configuration. */
export const SERVER_OPTIONS = namesIn({
  'server.': `breakagelog chunkqueue-chunk-sz core-files defer-accept errorlog errorlog-use-syslog event-handler
    feature-flags groupname h2c h2proto http-parseopt-header-strict http-parseopt-host-normalize
    http-parseopt-host-strict http-parseopts listen-backlog max-connections max-fds max-keep-alive-idle
    max-keep-alive-requests max-read-idle max-request-field-size max-request-size max-worker max-write-idle name
    network-backend pid-file port protocol-http11 range-requests reject-expect-100-with-417 set-v6only
    stat-cache-engine stream-request-body stream-response-body syslog-facility systemd-socket-activation tag
    upload-dirs upload-temp-file-size use-ipv6 username v4mapped`,
  'ssl.': `acme-tls-1 ca-crl-file ca-dn-file ca-file cipher-list dh-file disable-client-renegotiation ec-curve
    empty-fragments engine honor-cipher-order openssl.ssl-conf-cmd pemfile privkey read-ahead stapling-file stek-file
    use-compression use-sslv2 use-sslv3`,
  'debug.log-': `condition-handling condition-cache-handling file-not-found request-handling request-header
    request-header-on-error response-header ssl-noise state-handling timeouts`,
  'accesslog.': 'escaping filename format syslog-level use-syslog',
  'mimetype.': 'assign use-xattr xattr-name',
  'etag.use-': 'inode mtime size',
  'static-file.': 'disable-pathinfo etags',
  'compress.': 'allowed-encodings cache-dir filetype max-filesize max-loadavg',
  'deflate.': `allowed-encodings cache-dir compression-level max-compress-size max-loadavg mimetypes min-compress-size
    output-buffer-size params work-block-size`,
  'rrdtool.': 'binary db-name',
});

/** These options only adjust another one, such as `auth.require`, which is itself translated or closes its requests. */
export const DEPENDENT_OPTIONS = namesIn({
  'auth.': `backend backend.htdigest.userfile backend.htpasswd.userfile backend.plain.groupfile backend.plain.userfile
    backend.ldap.allow-empty-pw backend.ldap.base-dn backend.ldap.bind-dn backend.ldap.bind-pw backend.ldap.ca-file
    backend.ldap.filter backend.ldap.groupmember backend.ldap.hostname backend.ldap.starttls backend.pam.opts cache debug`,
  'cgi.': 'execute-x-only limits local-redir upgrade x-sendfile x-sendfile-docroot',
  'fastcgi.': 'balance debug',
  'scgi.': 'balance debug protocol',
  'proxy.': 'balance debug forwarded header replace-http-host',
  'ssi.': 'conditional-requests content-type exec recursion-max',
  'setenv.': 'add-environment set-environment',
  'extforward.': 'headers params',
  'ssl.verifyclient.': 'ca-crl-file ca-dn-file ca-file depth enforce exportcert username',
  'status.': 'enable-sort',
  'url.': 'redirect-code',
  'userdir.': 'active basepath exclude-user include-user letterhomes',
  'webdav.': 'is-readonly log-xml opts sqlite-db-name',
});

/** These options do not affect access, but a visitor would notice that they are gone, so they are noted as dropped. */
export const UNTRANSLATED_OPTIONS = namesIn({
  'server.': 'error-handler error-handler-404 error-intercept errorfile-prefix kbytes-per-second',
  'connection.': 'kbytes-per-second',
  'evasive.': 'location max-conns-per-ip silent',
  'expire.': 'mimetypes url',
  'extforward.': 'forwarder hap-PROXY',
  'setenv.': 'add-request-header add-response-header set-request-header set-response-header',
  'usertrack.': 'cookie-attrs cookie-domain cookie-max-age cookie-name',
  'webdav.': 'activate',
});

/** These options affect access, but only when they are enabled. */
export const HARMLESS_IF_DISABLED = namesIn({
  'server.': 'force-lowercase-filenames',
  'ssl.': 'verifyclient.activate',
  'auth.': 'extern-authn',
});
