// Shows a text file in the viewer.
import { create } from '../dom';
import { decodeTextFile } from './decode-text';
import type { Presenter, Viewer } from './presenter';
import { readRange } from './ranges';

const MAX_TEXT_BYTES = 256 * 1024;

export function createTextPresenter(viewer: Viewer): Presenter {
  const { encoding = '', firstPart = '' } = viewer.dialog.dataset;
  return {
    async show(row, signal) {
      const isDos = /\.nfo$/i.test(row.name);
      const pre = create('pre', { tabIndex: 0, dir: 'auto', className: isDos ? 'nfo' : '' });
      pre.toggleAttribute('data-no-swipe', isDos);
      viewer.display([pre]);
      const { bytes, total } = await readRange(row.link.href, 0, MAX_TEXT_BYTES, signal);
      if (signal.aborted) return;
      const text = decodeTextFile(bytes, encoding, isDos);
      pre.textContent = text ?? '';
      if (text === undefined) viewer.fail();
      else if (total > bytes.length) viewer.remark(firstPart);
    },
  };
}
