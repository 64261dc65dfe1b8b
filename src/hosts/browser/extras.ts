// The entry point of the script in the modern theme's deferred part; deferred.ts explains how it is loaded. `npm run
// generate` bundles it into templates/modern/extras.js.
import { downloadArchive } from './extras/archive-link';
import { addCopyButtons } from './extras/checksums';
import { setUpEditor } from './extras/editing/editor';
import { loadPart } from './extras/load-part';
import { savePlaylist } from './extras/playlist';
import { setUpPreviews } from './extras/previews';
import { setUpSelection } from './extras/selection';
import { setUpViewer } from './extras/viewer';

window.startAutolsExtras = (page) => {
  const viewer = setUpViewer(page);
  const selection = setUpSelection(page);
  return {
    ...viewer,
    ...setUpPreviews(),
    ...selection,
    ...setUpEditor(page),
    addCopyButtons,
    savePlaylist,
    download: downloadArchive,
    manage: async () => (await loadPart('manage')).start(page, selection),
  };
};
