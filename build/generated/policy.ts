// Generates nginx/autols-csp.conf, a Content-Security-Policy that allows the inline styles and scripts of the built-in
// themes by their hashes.
import { createHash } from 'node:crypto';
import { EXTRA_PARTS, readBuiltInTemplate } from '../../src/output/built-in';
import { minifyStyle } from '../../src/output/template/minify';

// These are the hashes of earlier versions. They stay allowed because operators' copies of templates/, and the static
// pages that they have built, may still hold those styles and scripts.
const EARLIER_STYLES = [
  "'sha256-tKr6Yl0qQtlTheaPwWBaCZOHjyLwJXIv4fyaNuud4As='",
  "'sha256-xWmuJ+AZ58fpIVVYiTjuD7/jussdJgpue6VRP2BRF9A='",
  "'sha256-7XOQu+29iuB/RmsrYVbzx52LjvXZ8DCFCRLdY4Q6KZo='",
  "'sha256-ZVSIH8a0DIP4vxLTX5M+n/g9wijOLObOK77EQUCkU2E='",
  "'sha256-B5DIsUZeYekdGWOLuxdDYNEaI2fktE1BkNWASKICft0='",
  "'sha256-QcTvi9A5Xb4QAB3GAqrl1t5Jfm5ikzE/FPo6uCpkYMo='",
  "'sha256-eZIhAC0HtuDDWeR183Z+9F7OGiVBE4DqXHpD0Grb0qs='",
];
const EARLIER_SCRIPTS = [
  "'sha256-40R3Ch6UNtK3sIMbKdGf8lC/SvtIocB6877WjlGOOXA='",
  "'sha256-psP7EnYh63ogIloJdQldmEYg4WAQFduEmFYDZfXhogU='",
  "'sha256-GE7lzhaL/vuMVnfTvbRdo6XdreFzRmE9MLSgjP67U6g='",
  "'sha256-VNbsYulT3RshQl8t/uFt7a3hKqtpxxq/FczwPEUkn3A='",
  "'sha256-bjg6fqIK6CQFfshcsW9e+Dmy//njOln4yHEtuFLr9Mc='",
];

/** Returns a file as it appears in a page. The templates minify every style sheet except that of the release page. */
const asSent = (file: string): string =>
  /^(?!release).*css$/.test(file) ? minifyStyle(readBuiltInTemplate(file)) : readBuiltInTemplate(file);

/** Returns the hash of one `<style>` or `<script>` element that holds these files, one after the other. */
function hashOf(...files: string[]): string {
  return `'sha256-${createHash('sha256').update(files.map(asSent).join('')).digest('base64')}'`;
}

/** The part for Markdown brings the styles of READMEs along, because a page without a README lacks them. */
function stylesOfPart(name: string): string[] {
  return [...(name === 'markdown' ? ['modern/prose.css'] : []), `modern/${name}.css`, `modern/${name}-icons.css`];
}

export function policyConf(): string {
  const styles = [
    hashOf('modern/style.css', 'modern/icons.css'),
    hashOf('modern/prose.css'),
    hashOf('modern/edit-icon.css'),
    hashOf('modern/add.css', 'modern/add-icons.css'),
    hashOf('modern/checksum.css'),
    hashOf('modern/extras.css', 'modern/extra-icons.css'),
    ...EXTRA_PARTS.map((name) => hashOf(...stylesOfPart(name))),
    hashOf('logo.css'),
    hashOf('release/style.css'),
    hashOf('fancyindex/style.css'),
  ];
  const scripts = [
    ...['script', 'extras', 'style-order', ...EXTRA_PARTS].map((name) => hashOf(`modern/${name}.js`)),
    hashOf('release/script.js'),
  ];
  const directives = [
    "default-src 'none'",
    `style-src 'self' $sent_http_x_autols_style_src ${[...styles, ...EARLIER_STYLES].join(' ')}`,
    `script-src ${[...scripts, ...EARLIER_SCRIPTS.filter((hash) => !scripts.includes(hash))].join(' ')}`,
    "img-src 'self' data: $sent_http_x_autols_img_src",
    'font-src $sent_http_x_autols_font_src',
    "media-src 'self'",
    "connect-src 'self'",
    "form-action 'self'",
    "base-uri 'none'",
  ];
  return [
    '# A Content-Security-Policy for the built-in themes. The hashes are those of the styles and scripts in',
    '# this version of autols.js, so copy the two files together. Written by "npm run generate".',
    '# The variables are headers of the reply, in which autols names what $autols_logo, $autols_stylesheet and',
    '# $autols_favicon need. Without those settings they are empty, and an empty font-src allows nothing.',
    `add_header Content-Security-Policy "${directives.join('; ')}" always;`,
    '',
  ].join('\n');
}
