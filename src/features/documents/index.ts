// Texts beside the list: headers, READMEs and footers, and the descriptions of entries.
import { isWanted } from '../../listing/columns';
import type { Contents } from '../../listing/model/entries';
import type { Feature, Job } from '../../listing/model/job';
import type { Documents, Offer } from '../../listing/model/listing';
import { select } from '../../platform/engine/arrays';
import { describer } from './descriptions';
import { findDocument, readDocument, type Role } from './files';
import { documentHtml } from './html';

const ROLES: Role[] = ['header', 'readme', 'footer'];

export const DOCUMENTS: Feature = {
  prepare(draft) {
    const { job, offer } = draft;
    draft.contents = withoutDocumentRows(job, offer, draft.contents);
    const describe = isWanted('description', draft) ? describer(job, offer) : undefined;
    if (describe) draft.annotators.descriptions = (rows) => rows.names.map(describe);
    draft.readsFiles ||= job.settings.htmlTitles;
    return undefined;
  },
  complete: ({ job, offer, needs }, listing) =>
    needs.documents ? addDocuments(job, offer, listing.documents) : undefined,
};

function withoutDocumentRows(job: Job, offer: Offer, contents: Contents): Contents {
  const { listReadme, listHeader } = job.settings;
  const roles = ROLES.filter((role) => !(role === 'readme' ? listReadme : listHeader));
  if (roles.length === 0) return contents;
  const names = roles.map((role) => findDocument(job, offer, role)?.name);
  return {
    directories: contents.directories,
    files: select(contents.files, (name) => !names.includes(name)),
    known: contents.known,
    measures: contents.measures,
  };
}

async function addDocuments(job: Job, offer: Offer, documents: Documents): Promise<void> {
  for (const role of ROLES) {
    const file = findDocument(job, offer, role);
    const document = file && readDocument(job, offer, role, file);
    if (!document) continue;
    const html = await documentHtml(document, job, offer.directory);
    documents[role] = { name: document.name, html, whole: document.format === 'html' ? document.text : undefined };
  }
}
