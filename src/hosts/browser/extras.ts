// The script of the modern theme's deferred part.
import { setUpPreviews } from './extras/previews';
import { setUpViewer } from './extras/viewer';

window.startAutolsExtras = (page) => ({ ...setUpViewer(page), ...setUpPreviews() });
