// The entry point of the script in the modern theme's deferred part; deferred.ts explains how it is loaded. `npm run
// generate` bundles it into templates/modern/extras.js.
import { downloadArchive } from './extras/archive-link';
import { addCopyButtons } from './extras/checksums';
import { setUpEditor } from './extras/editing/editor';
import { savePlaylist } from './extras/playlist';
import { setUpPreviews } from './extras/previews';
import { setUpSelection } from './extras/selection';
import { setUpViewer } from './extras/viewer';

window.startAutolsExtras = (page) => ({
  ...setUpViewer(page),
  ...setUpPreviews(),
  ...setUpSelection(page),
  ...setUpEditor(page),
  addCopyButtons,
  savePlaylist,
  download: downloadArchive,
});
