// Lists the directives that autols understands well enough to know what they mean for a directory. Any other directive
// may belong to a module that answers for directories before autoindex would, as Passenger does.
import type { Directive } from './syntax';

/** The directives of nginx and njs, given by prefix: `gzip` stands for itself and for every `gzip_*`. */
const STOCK_PREFIXES = `absolute_redirect access_log add addition aio ancient_browser auth autoindex charset chunked client
  connection create_full_put_path dav default_type degradation directio disable_symlinks early_hints error fastcgi geo geoip
  grpc gunzip gzip http2 http3 if ignore_invalid_headers image_filter js keepalive large_client limit lingering log map max
  memcached merge_slashes min_delete_depth mirror modern_browser mp4 msie open output override_charset perl port_in_redirect
  post_action postpone proxy quic read_ahead real_ip recursive_error_pages referer request_pool_size reset resolver
  scgi secure_link send sendfile server set source_charset split_clients ssi ssl sub_filter subrequest tcp tunnel types
  underscores uninitialized_variable_warn userid uwsgi valid_referers variables xml xslt`;

/** These directives of nginx are known only by their exact names. */
const STOCK_NAMES = `alias allow break degrade deny empty_gif etag expires flv include index internal listen location
  random_index return rewrite rewrite_log root satisfy slice stub_status try_files upstream`;

/**
 * These widely used third-party modules only filter replies, set variables or check access, so they treat autols as
 * they do autoindex.
 */
const OTHER_PREFIXES = `access_by_lua acme body_filter_by_lua brotli fancyindex geoip2 header_filter_by_lua init_by_lua
  init_worker_by_lua log_by_lua lua modsecurity more otel security_headers status_zone subs_filter vhost_traffic_status zstd`;

/** The pattern is compiled on first use. Keeping it is safe, since it is made from the constants above alone. */
let knownPattern: RegExp | undefined;

export function isKnownDirective(name: string): boolean {
  const alternatives = (words: string): string => words.replace(/\s+/g, '|');
  knownPattern ??= new RegExp(
    `^(?:(?:${alternatives(`${STOCK_PREFIXES} ${OTHER_PREFIXES}`)})(?:_\\w+)?|${alternatives(STOCK_NAMES)})$`,
  );
  return knownPattern.test(name);
}

/** Returns the first unknown directive. The `#doubt` directives that loaded-files.ts inserts do not count. */
export function unknownDirectiveIn(directives: Directive[]): Directive | undefined {
  return directives.find(({ name }) => name[0] !== '#' && !isKnownDirective(name));
}

/** These blocks hold data or belong to another protocol. Nothing in them concerns a listing, so they are not read. */
export const IGNORED_BLOCKS = [
  'charset_map',
  'events',
  'geo',
  'geoip2',
  'mail',
  'map',
  'split_clients',
  'stream',
  'types',
  'upstream',
];
