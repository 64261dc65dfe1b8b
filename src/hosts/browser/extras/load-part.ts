// Loads the parts that the extras defer in turn. They hold the larger libraries, so that looking at a photo does not
// download the code that colours source files.
//
// Each part's script is bundled on its own from parts/NAME/main.ts, and hands over what it offers with `offerPart`.
import { fetchPart } from '../deferred';
import { find, get } from '../dom';
import type { HighlightPart } from '../parts/highlight/main';
import type { ManagePart } from '../parts/manage/main';
import type { MarkdownPart } from '../parts/markdown/main';
import type { ZipPart } from '../parts/zip/main';
import type { PresenterPart } from './presenter';

/** What each part offers. */
interface Parts {
  photos: PresenterPart;
  player: PresenterPart;
  markdown: MarkdownPart;
  highlight: HighlightPart;
  zip: ZipPart;
  manage: ManagePart;
}

declare global {
  interface Window {
    autolsParts?: Partial<Parts>;
  }
}

const loading = new Map<keyof Parts, Promise<void>>();

async function insertPart(name: keyof Parts): Promise<void> {
  // In a static build, the parts are files beside that of the extras.
  const directory = (document.body.dataset.extras ?? '').replace(/[^/]*$/, '');
  const part = await fetchPart(directory + (get('#parts').dataset[name] ?? ''));
  // The operator's stylesheet has to come later, so that its rules win.
  const style = find('style', part);
  if (style) find('#site-stylesheet')?.before(style);
  document.body.append(part);
}

/** Returns what a part offers, and downloads it on first use. A failed download is tried again on the next use. */
export async function loadPart<Name extends keyof Parts>(name: Name): Promise<Parts[Name]> {
  if (!window.autolsParts?.[name]) {
    if (!loading.has(name))
      loading.set(
        name,
        insertPart(name).finally(() => loading.delete(name)),
      );
    await loading.get(name);
  }
  const part = window.autolsParts?.[name];
  if (!part) throw new Error(`autols: cannot load the part ${name}`);
  return part;
}
