import { dictionary, lookUp } from '../engine/arrays';
import type { Rows } from '../scan/model';
import type { Pair } from '../settings/parsers';
import { readable } from '../text/bytes';
import { compileGlobAnyCase } from '../text/glob';
import { baseName, extensionOf } from '../text/paths';

/** The families of types: description, then parent. Each has a built-in icon of its own name. */
const FAMILIES: Record<string, string> = {
  unknown: 'File|',
  directory: 'Directory|unknown',
  parent: 'Parent directory|directory',
  archive: 'Archive|unknown',
  package: 'Package|archive',
  disc: 'Disc image|unknown',
  image: 'Image|unknown',
  audio: 'Audio|unknown',
  video: 'Video|unknown',
  text: 'Text|unknown',
  code: 'Source code|text',
  data: 'Data|text',
  signature: 'Signature or checksum|text',
  document: 'Document|unknown',
  book: 'E-book|document',
  spreadsheet: 'Spreadsheet|document',
  presentation: 'Presentation|document',
  program: 'Program|unknown',
  database: 'Database|unknown',
  font: 'Font|unknown',
};

/** The types, which are named by extension, under their family. */
// prettier-ignore
const TYPES: Record<string, string> = {
  archive: '|7z=7-Zip archive|bz2=Bzip2 archive|cab=Cabinet archive|gz=Gzip archive|lz=Lzip archive|lz4=LZ4 archive|rar=RAR archive|tar=Tar archive|tbz2=Bzip2 archive|tgz=Gzip archive|txz=XZ archive|xz=XZ archive|zip=Zip archive|zst=Zstandard archive|',
  package: '|apk=APK package|appimage=AppImage|crate=Rust crate|deb=Debian package|flatpak=Flatpak|gem=Ruby gem|jar=Java archive|msi=Windows installer|msix=Windows package|nupkg=NuGet package|pkg=Installer package|rpm=RPM package|snap=Snap package|whl=Python wheel|',
  disc: '|dmg=Apple disk image|img=Disk image|iso=Disc image|ova=Virtual appliance|qcow2=QEMU disk image|vdi=VirtualBox disk|vhd=Virtual disk|vhdx=Virtual disk|vmdk=VMware disk|',
  image: '|avif=AVIF image|bmp=Bitmap image|gif=GIF image|heic=HEIF image|ico=Icon|jpeg=JPEG image|jpg=JPEG image|jxl=JPEG XL image|png=PNG image|psd=Photoshop image|svg=SVG image|tif=TIFF image|tiff=TIFF image|webp=WebP image|',
  audio: '|aac=AAC audio|aiff=AIFF audio|flac=FLAC audio|m3u=Playlist|m4a=MPEG-4 audio|mid=MIDI music|mp3=MP3 audio|ogg=Ogg audio|opus=Opus audio|wav=WAV audio|wma=Windows Media audio|',
  video: '|avi=AVI video|flv=Flash video|m4v=MPEG-4 video|mkv=Matroska video|mov=QuickTime video|mp4=MPEG-4 video|mpeg=MPEG video|mpg=MPEG video|ogv=Ogg video|webm=WebM video|wmv=Windows Media video|',
  text: '|log=Log|markdown=Markdown text|md=Markdown text|nfo=NFO text|rst=reStructuredText|srt=Subtitles|txt=Plain text|vtt=Subtitles|',
  code: '|bat=Batch file|c=C source|cpp=C++ source|cs=C# source|css=Style sheet|diff=Patch|go=Go source|h=C header|htm=HTML page|html=HTML page|java=Java source|js=JavaScript|patch=Patch|php=PHP source|pl=Perl script|ps1=PowerShell script|py=Python source|rb=Ruby source|rs=Rust source|sh=Shell script|sql=SQL script|ts=TypeScript|',
  data: '|conf=Configuration|ini=Configuration|json=JSON data|toml=TOML data|torrent=Torrent|xml=XML data|yaml=YAML data|yml=YAML data|',
  signature: '|asc=OpenPGP signature|crt=Certificate|gpg=OpenPGP data|md5=MD5 checksum|minisig=Minisign signature|pem=Key or certificate|pub=Public key|sha1=SHA-1 checksum|sha256=SHA-256 checksum|sha512=SHA-512 checksum|sig=Signature|',
  document: '|doc=Word document|docx=Word document|odt=OpenDocument text|pdf=PDF document|ps=PostScript document|rtf=Rich text|',
  book: '|azw3=Kindle book|cbz=Comic book|djvu=DjVu document|epub=EPUB book|mobi=Mobipocket book|',
  spreadsheet: '|csv=CSV table|ods=OpenDocument spreadsheet|tsv=TSV table|xls=Excel workbook|xlsx=Excel workbook|',
  presentation: '|odp=OpenDocument presentation|ppt=PowerPoint presentation|pptx=PowerPoint presentation|',
  program: '|bin=Binary file|dll=Windows library|exe=Windows program|run=Installer|so=Shared library|wasm=WebAssembly module|',
  database: '|db=Database|parquet=Parquet table|sqlite=SQLite database|',
  font: '|otf=OpenType font|ttf=TrueType font|woff=Web font|woff2=Web font|',
};

export const ICON_NAMES = Object.keys(FAMILIES);

export function isIconUrl(icon: string): boolean {
  return icon.includes('/') || icon.includes('.');
}

type NamedRows = Pick<Rows, 'names' | 'kinds'>;

interface FileType {
  id: string;
  description: string;
  /** Empty for `unknown`, at the top. */
  parent: string;
}

function familyType(id: string): FileType | undefined {
  const fields = lookUp(FAMILIES, id)?.split('|');
  return fields && { id, description: fields[0], parent: fields[1] };
}

function extensionType(id: string): FileType | undefined {
  const key = `|${id}=`;
  for (const parent of /^\w+$/.test(id) ? Object.keys(TYPES) : []) {
    const start = TYPES[parent].indexOf(key) + key.length;
    if (start >= key.length)
      return { id, parent, description: TYPES[parent].slice(start, TYPES[parent].indexOf('|', start)) };
  }
  return undefined;
}

/** Maps each entry's type to a text, working that out once per extension. */
function byType(rows: NamedRows, textOf: (type: FileType) => string): string[] {
  const texts = dictionary<string>();
  const typeOf = (key: string): FileType =>
    (key[0] === '/' ? familyType(key.slice(1)) : extensionType(extensionOf(key))) ?? {
      id: 'unknown',
      description: 'File',
      parent: '',
    };
  const { kinds } = rows;
  return rows.names.map((name, row) => {
    const key =
      kinds[row] !== 'directory' ? name.substring(name.lastIndexOf('.')) : name === '..' ? '/parent' : '/directory';
    return (texts[key] ??= textOf(typeOf(key)));
  });
}

export function typesOf(rows: NamedRows): string[] {
  return byType(rows, (type) => type.id);
}

export function typeNames(rows: NamedRows): string[] {
  return byType(rows, (type) => type.description);
}

/** The operator's icon for the name; else the nearest type that has one: bmp, then image, then unknown. */
export function iconsOf(rows: NamedRows, chosen: Pair<string>[]): string[] {
  const icons = byType(rows, (own) => {
    for (let type: FileType | undefined = own; type; type = familyType(type.parent)) {
      const { id } = type;
      const icon = chosen.find((choice) => choice.key.toLowerCase() === id)?.value;
      if (icon !== undefined || ICON_NAMES.includes(id)) return icon ?? id;
    }
    return 'unknown';
  });
  const globs = chosen
    .filter(({ key }) => !familyType(key.toLowerCase()) && !extensionType(key.toLowerCase()))
    .map(({ key, value }) => ({ matches: compileGlobAnyCase(key), value }));
  if (globs.length === 0) return icons;
  return rows.names.map((name, row) => {
    const glob = name === '..' ? undefined : globs.find(({ matches }) => matches(readable(baseName(name))));
    return glob?.value ?? icons[row];
  });
}

export function isHtmlName(name: string): boolean {
  return ['html', 'htm', 'shtml', 'xhtml'].includes(extensionOf(name));
}
