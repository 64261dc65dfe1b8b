// The script of the modern theme's deferred part.
import { setUpViewer } from './extras/viewer';

window.startAutolsExtras = (page) => ({ ...setUpViewer(page) });
