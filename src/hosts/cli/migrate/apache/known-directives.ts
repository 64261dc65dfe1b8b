// The Apache directives and modules that migrate knows. Any other one may affect access, and so "closes" the scope in
// which it stands: the printed nginx configuration refuses all requests there until the operator has decided.
import type { Statement } from '../notes';

export interface KnownDirective {
  /**
   * What migrate does with the directive:
   * - "translated": other files of this folder turn it into nginx's directives, or close its scope if they cannot.
   * - "dropped": it changes replies but not who gets them, so it is only noted.
   * - "server": it sets up the process, its connections or its logs. All of these share one note.
   */
  effect: 'translated' | 'dropped' | 'server';
  /** The module that Apache needs in order to accept it. */
  module: string;
  /** What AllowOverride must name before an .htaccess file may use it. With "any" all values do; with "none", none. */
  override: 'authconfig' | 'fileinfo' | 'indexes' | 'limit' | 'options' | 'any' | 'none';
}

/** Each row has the effect, the module, the override, and the names: regular expressions with spaces between them. */
const TABLE: [KnownDirective['effect'], KnownDirective['module'], KnownDirective['override'], string][] = [
  ['translated', 'core', 'none', 'DocumentRoot AccessFileName AllowOverride AllowOverrideList'],
  ['translated', 'core', 'none', 'Include IncludeOptional Define UnDefine LoadModule ServerRoot'],
  ['translated', 'core', 'options', 'Options'],
  ['translated', 'core', 'fileinfo', 'ErrorDocument SetHandler ForceType SetOutputFilter'],
  ['translated', 'authz_core', 'authconfig', 'Require AuthMerging'],
  ['translated', 'authn_core', 'authconfig', 'AuthType AuthName'],
  ['translated', 'authn_file', 'authconfig', 'AuthUserFile'],
  ['translated', 'auth_basic', 'authconfig', 'AuthBasicProvider'],
  ['translated', 'access_compat', 'limit', 'Order Allow Deny'],
  ['translated', 'access_compat', 'authconfig', 'Satisfy'],
  ['translated', 'ssl', 'authconfig', 'SSLRequireSSL SSLVerifyClient'],
  ['translated', 'remoteip', 'none', 'RemoteIP\\w+'],
  ['translated', 'alias', 'none', 'Alias AliasMatch ScriptAlias ScriptAliasMatch'],
  ['translated', 'alias', 'fileinfo', 'Redirect RedirectMatch RedirectPermanent RedirectTemp'],
  ['translated', 'rewrite', 'fileinfo', 'RewriteEngine RewriteBase RewriteCond RewriteRule'],
  ['translated', 'proxy', 'none', 'ProxyPass ProxyPassMatch'],
  ['translated', 'wsgi', 'none', 'WSGIScriptAlias WSGIScriptAliasMatch'],
  ['translated', 'userdir', 'none', 'UserDir'],
  ['translated', 'mime', 'none', 'TypesConfig'],
  ['translated', 'mime', 'fileinfo', 'AddHandler AddType AddOutputFilter'],
  ['translated', 'actions', 'fileinfo', 'Action'],
  ['translated', 'filter', 'fileinfo', 'AddOutputFilterByType'],
  ['translated', 'dir', 'indexes', 'DirectoryIndex'],
  ['translated', 'autoindex', 'indexes', 'Index(Options|OrderDefault|Ignore|IgnoreReset|StyleSheet|HeadInsert)'],
  ['translated', 'autoindex', 'indexes', 'Add(Icon|Alt)(ByType|ByEncoding)? AddDescription DefaultIcon'],
  ['translated', 'autoindex', 'indexes', 'HeaderName ReadmeName'],
  ['translated', 'autoindex', 'none', 'FancyIndexing'],

  // These matter only to a Require, login or rewrite rule that is not translated, and which itself closes the scope.
  ['dropped', 'authz_groupfile', 'authconfig', 'AuthGroupFile'],
  ['dropped', 'auth_digest', 'authconfig', 'AuthDigest\\w+'],
  ['dropped', 'authnz_ldap', 'authconfig', 'AuthLDAP\\w+'],
  ['dropped', 'auth_basic', 'authconfig', 'AuthBasicAuthoritative'],
  ['dropped', 'setenvif', 'fileinfo', 'SetEnvIf(NoCase|Expr)? BrowserMatch(NoCase)?'],
  ['dropped', 'env', 'fileinfo', 'SetEnv UnsetEnv PassEnv'],
  ['dropped', 'rewrite', 'none', 'RewriteMap'],

  ['dropped', 'core', 'fileinfo', 'AddDefaultCharset DefaultType FileETag AcceptPathInfo'],
  ['dropped', 'core', 'any', 'ServerSignature'],
  ['dropped', 'core', 'options', 'ContentDigest'],
  ['dropped', 'core', 'none', 'AllowEncodedSlashes UseCanonicalName UseCanonicalPhysicalPort'],
  ['dropped', 'mime', 'fileinfo', 'Add(Charset|Encoding|Language) DefaultLanguage MultiviewsMatch'],
  ['dropped', 'mime', 'fileinfo', 'Remove(Charset|Encoding|Language|Type|Handler|OutputFilter)'],
  ['dropped', 'mime_magic', 'none', 'MIMEMagicFile'],
  ['dropped', 'negotiation', 'fileinfo', 'LanguagePriority ForceLanguagePriority'],
  ['dropped', 'dir', 'indexes', 'DirectorySlash DirectoryIndexRedirect FallbackResource'],
  ['dropped', 'headers', 'fileinfo', 'Header RequestHeader'],
  ['dropped', 'expires', 'indexes', 'Expires(Active|ByType|Default)'],
  ['dropped', 'deflate', 'none', 'Deflate\\w+'],
  ['dropped', 'speling', 'options', 'CheckSpelling CheckCaseOnly'],
  ['dropped', 'dav', 'none', 'Dav DavLockDB DavMinTimeout DavDepthInfinity'],
  ['dropped', 'php', 'options', 'php_value php_flag'],
  ['dropped', 'php', 'none', 'php_admin_value php_admin_flag PHPIniDir'],
  ['dropped', 'proxy', 'none', 'ProxyPassReverse\\w* ProxyPreserveHost'],

  ['server', 'core', 'none', 'Listen ListenBacklog NameVirtualHost Server(Name|Alias|Admin|Tokens) Protocols\\w*'],
  ['server', 'core', 'none', 'User Group PidFile LockFile ScoreBoardFile Mutex DefaultRuntimeDir CoreDumpDirectory'],
  ['server', 'core', 'none', 'Timeout KeepAlive KeepAliveTimeout MaxKeepAliveRequests RequestReadTimeout AcceptFilter'],
  ['server', 'core', 'none', 'Start(Servers|Threads) (Min|Max)Spare(Servers|Threads) (Server|Thread)Limit MaxMemFree'],
  ['server', 'core', 'none', 'ThreadsPerChild Max(Clients|RequestWorkers|RequestsPerChild|ConnectionsPerChild)'],
  ['server', 'core', 'none', 'GracefulShutdownTimeout HostnameLookups TraceEnable ExtendedStatus LoadFile H2\\w+'],
  ['server', 'core', 'none', '(Error|Custom|Transfer|Global|Rewrite)Log (Error)?LogFormat (Rewrite)?LogLevel'],
  [
    'server',
    'core',
    'none',
    'LimitRequest(Fields|FieldSize|Line) ScriptSock SuexecUserGroup Fcgid(IPCDir|\\w*Timeout)',
  ],
  ['server', 'core', 'none', 'FcgidProcessTableFile Proxy(Status|Timeout|Via|Requests)'],
  ['server', 'wsgi', 'none', 'WSGI(Daemon|Process|Python|Application|Socket)\\w+'],
  ['server', 'core', 'fileinfo', 'EnableSendfile EnableMMAP'],
  ['server', 'core', 'any', 'LimitRequestBody'],
  ['server', 'ssl', 'none', 'SSL(Engine|Protocol|CipherSuite|HonorCipherOrder|Compression|RandomSeed|CryptoDevice)'],
  ['server', 'ssl', 'none', 'SSL(CA)?Certificate\\w+ SSLSession\\w+ SSL(Use)?Stapling\\w* SSLProxy\\w+ SSLVerifyDepth'],
  ['server', 'ssl', 'none', 'SSL(PassPhraseDialog|Mutex|OpenSSLConfCmd|StrictSNIVHostCheck|InsecureRenegotiation)'],
  ['server', 'ssl', 'options', 'SSLOptions'],
];

const regexForNames = (names: string): RegExp => new RegExp(`^(?:${names.trim().split(/\s+/).join('|')})$`, 'i');

const ROWS = TABLE.map(([effect, module, override, names]) => ({
  effect,
  module,
  override,
  names: regexForNames(names),
}));

/** Apache's own modules and the usual script runners. None of them refuses a request unless a directive says so. */
const MODULES = regexForNames(`
  access_compat actions alias allowmethods asis auth_(basic|digest|form) authnz_(fcgi|ldap) autoindex brotli buffer
  authn_(alias|anon|core|dbd|dbm|default|file|socache) authz_(core|dbd|dbm|default|groupfile|host|owner|user)
  cache(_disk|_socache)? (disk|file|mem)_cache cern_meta cgid? charset_lite data dav(_fs|_lock)? dbd deflate dialup dir
  dumpio echo env expires ext_filter filter headers heartbeat heartmonitor http2 ident imagemap include info lbmethod_\\w+
  ldap log_(config|debug|forensic) logio lua macro md mime(_magic)? mpm_\\w+ negotiation proxy(_\\w+)? ratelimit reflector
  remoteip reqtimeout request rewrite sed session(_\\w+)? setenvif slotmem_\\w+ socache_\\w+ speling ssl status substitute
  suexec systemd unique_id unixd userdir usertrack version vhost_alias watchdog xml2enc
  dav_svn authz_svn fastcgi fcgid hfs_apple perl php\\d* python wsgi`);

/** Caches `findKnownDirective` by name, because each scope looks up every directive that it inherits again. */
const knownByName = new Map<string, KnownDirective | undefined>();

/** Returns what is known about a directive, or undefined if migrate does not know it. */
export function findKnownDirective({ name }: Statement): KnownDirective | undefined {
  if (!knownByName.has(name))
    knownByName.set(
      name,
      ROWS.find(({ names }) => names.test(name)),
    );
  return knownByName.get(name);
}

export const isKnownModule = (module: string): boolean => MODULES.test(module);
