// Texts beside the list: headers, READMEs and footers, and the descriptions of entries.
import { isWanted } from '../../listing/columns';
import type { Contents } from '../../listing/model/entries';
import type { Draft, Feature } from '../../listing/model/job';
import type { Documents, ShownDocument } from '../../listing/model/listing';
import { dictionary, filterLong } from '../../platform/engine/arrays';
import { escapeHtml, legible } from '../../platform/text/escaping/escape';
import { describer } from './descriptions';
import { findDocuments, readDocument, type DocumentFile, type Role } from './files';
import { documentHtml } from './html';
import { pickDocuments } from './picked';

const ROLES: Role[] = ['header', 'readme', 'footer'];
const MAX_READMES = 100;
/** Those after it are linked. */
const MAX_READMES_SIZE = 2 ** 20;

export const DOCUMENTS: Feature = {
  prepare(draft) {
    const { job, visibleDirectory } = draft;
    const { settings, operator = settings } = job;
    const describing = isWanted('description', draft) ? describer(job, visibleDirectory) : undefined;
    if (describing) draft.annotators.descriptions = (rows) => rows.names.map(describing.describe);
    draft.describeAhead = describing?.describeAhead;
    draft.readsFiles ||= settings.htmlTitles;
    const dropRows = (): void => {
      draft.contents = withoutDocumentRows(draft);
    };
    const setInTree = ROLES.filter((role) => settings[role] !== operator[role]);
    if (setInTree.length > 0) return pickDocuments(draft, setInTree).then(dropRows);
    dropRows();
    return undefined;
  },
  complete: (draft, listing) => (draft.needs.documents ? addDocuments(draft, listing.documents) : undefined),
};

function documentsOf({ job, visibleDirectory, pickedDocuments }: Draft, role: Role): DocumentFile[] {
  return (
    pickedDocuments?.[role]?.map((name) => ({ name, isNamed: false })) ?? findDocuments(job, visibleDirectory, role)
  );
}

function withoutDocumentRows(draft: Draft): Contents {
  const { job, contents } = draft;
  const { listReadme, listHeader } = job.settings;
  const roles = ROLES.filter((role) => !(role === 'readme' ? listReadme : listHeader));
  if (roles.length === 0) return contents;
  const isDocument = dictionary<boolean>();
  for (const role of roles)
    for (const { name } of documentsOf(draft, role).slice(0, MAX_READMES)) isDocument[name] = true;
  return {
    directories: contents.directories,
    files: filterLong(contents.files, (name) => !isDocument[name]),
    known: contents.known,
    measures: contents.measures,
  };
}

async function addDocuments(draft: Draft, documents: Documents): Promise<void> {
  const { job, visibleDirectory } = draft;
  for (const role of ROLES) {
    const files = documentsOf(draft, role);
    const shown: ShownDocument[] = [];
    let size = 0;
    for (const file of files.slice(0, MAX_READMES)) {
      const document = readDocument(job, visibleDirectory, role, file);
      if (!document) continue;
      size += document.text.length;
      if (size > MAX_READMES_SIZE && visibleDirectory.contents.files.includes(document.name)) document.format = 'link';
      const html = await documentHtml(document, job, visibleDirectory.directory);
      shown.push({ name: document.name, html, whole: document.format === 'html' ? document.text : undefined });
    }
    if (files.length > MAX_READMES)
      job.warn(`${visibleDirectory.directory.path}: only ${MAX_READMES} of its ${files.length} READMEs are shown`);
    if (shown.length > 0) documents[role] = shown.length === 1 ? shown[0] : joined(shown);
  }
}

/** The template names the first. */
function joined([first, ...others]: ShownDocument[]): ShownDocument {
  const rest = others.map(({ name, html }) => `<h2 class="next-readme">${escapeHtml(legible(name))}</h2>\n${html}`);
  return { name: first.name, html: [first.html, ...rest].join('\n') };
}
