// The entry point of the part `zip.html`, which every zip and tar button leads to.
//
// It first asks the server what the archive would contain (members.ts). The server builds a tar, and a small zip. Any
// other zip is made here: build.ts fetches the plain files and writes them to one of the destinations in
// destinations.ts. dialog.ts shows the progress and every refusal.
import { formatZone } from '../../../../features/archives/zone';
import { offerPart } from '../offer';
import { buildZip } from './build';
import { BLOB_LIMIT, blobDestination, pickedDestination, storageDestination, type Destination } from './destinations';
import { openDialog, type Dialog } from './dialog';
import { fetchArchive, Refusal, requireSuccess, type Archive } from './members';

export interface ZipPart {
  /** Downloads an archive of this type, `zip` or `tar`. `query` holds the arguments that filter or select entries. */
  download(type: string, query: string): Promise<void>;
}

/** The server takes about two seconds for a zip of this size, and sends nothing until it has finished. */
const QUICK_ON_SERVER = 16 * 2 ** 20;
/** A zip up to this size is held by the browser, and then saved like any other download, without a question. */
const SMALL_ZIP = 256 * 2 ** 20;

let isBusy = false;

async function download(type: string, query: string): Promise<void> {
  if (isBusy) return;
  isBusy = true;
  const dialog = openDialog();
  try {
    await chooseAndDownload(type, query, dialog);
  } catch (error) {
    const isCancelled = dialog.signal.aborted || (error as Error).name === 'AbortError';
    if (!isCancelled) console.error(error);
    if (isCancelled) dialog.close();
    else dialog.fail(error instanceof Refusal ? error.reason : { text: String(error) });
  } finally {
    isBusy = false;
  }
}

async function chooseAndDownload(type: string, query: string, dialog: Dialog): Promise<void> {
  const archive = await fetchArchive(query, dialog.signal);
  dialog.setTitle(`${archive.folder}.${type}`);
  if (type === 'tar') {
    if (archive.isWithinLimits) return downloadFromServer(['archive=tar', query], dialog);
    await dialog.ask('tarTooLarge', ['zip']);
    dialog.setTitle(`${archive.folder}.zip`);
  }
  const times = archive.members.map(({ mtime }) => mtime);
  const zone = formatZone(archive.zone, times);
  const fromServer = (): Promise<void> =>
    downloadFromServer(['archive=zip', query, zone && !archive.hasFixedTimes ? `zone=${zone}` : ''], dialog);
  if (archive.isWithinLimits && archive.contentSize <= QUICK_ON_SERVER && zone) return fromServer();

  const destination = await chooseDestination(archive, dialog);
  if (destination) return buildZip(archive, destination, dialog);
  if (archive.isWithinLimits) return fromServer();
  dialog.refuseSize(archive.zipSize, BLOB_LIMIT);
}

/** Returns undefined if this browser has no place for a zip of that size. */
async function chooseDestination({ folder, zipSize }: Archive, dialog: Dialog): Promise<Destination | undefined> {
  const name = `${folder}.zip`;
  if (zipSize <= SMALL_ZIP) return blobDestination(name);
  const onDisk =
    (await pickedDestination(name, () => dialog.ask('keepOpen', ['save']))) ??
    (await storageDestination(name, zipSize));
  if (onDisk || zipSize > BLOB_LIMIT) return onDisk;
  dialog.stateLimit(BLOB_LIMIT);
  return blobDestination(name);
}

/** Waits until the server has the archive in its cache, so that a refusal is shown here and not instead of the page. */
async function downloadFromServer(queryArguments: string[], dialog: Dialog): Promise<void> {
  const url = `?${queryArguments.filter(Boolean).join('&')}`;
  const reply = await requireSuccess(url, 'Content-Disposition', dialog.signal);
  await reply.body?.cancel();
  dialog.close();
  location.assign(url);
}

offerPart('zip', { download });
