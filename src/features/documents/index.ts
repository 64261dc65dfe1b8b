// Shows texts along with the list of files: a header above it, a README and a footer below it, and a description for
// each entry. `$autols_header`, `$autols_readme` and `$autols_footer` say which files are the documents;
// descriptions.ts names the sources of descriptions.
//
// The feature takes part in two steps. In `prepare` it adds the `descriptions` annotation, and removes the documents'
// own rows unless `$autols_list_readme` or `$autols_list_header` keeps them. In `complete` it reads and renders the
// documents, if the output shows them.
import { isColumnNeeded } from '../../listing/columns';
import type { Contents } from '../../listing/model/entries';
import type { ListingDraft, Feature } from '../../listing/model/job';
import type { Documents, ShownDocument } from '../../listing/model/listing';
import { dictionary, filterLong } from '../../platform/engine/arrays';
import { escapeHtml, legible } from '../../platform/text/escaping/escape';
import { createDescriber } from './descriptions';
import { findDocuments, readDocument, type DocumentFile, type Role } from './files';
import { documentHtml } from './html';
import { pickDocuments } from './picked';

const ROLES: Role[] = ['header', 'readme', 'footer'];
/** With `$autols_all_readmes`, a page shows at most this many. */
const MAX_READMES = 100;
/** Once the READMEs of a page pass this size together, each further one is shown only as a hyperlink. */
const MAX_READMES_SIZE = 2 ** 20;

export const DOCUMENTS: Feature = {
  prepare(draft) {
    const { job, visibleDirectory } = draft;
    const { settings, locationSettings = settings } = job;
    const descriptions = isColumnNeeded('description', draft) ? createDescriber(job, visibleDirectory) : undefined;
    if (descriptions) draft.annotators.descriptions = (rows) => rows.names.map(descriptions.describe);
    draft.describeAhead = descriptions?.describeAhead;
    draft.readsFiles ||= settings.htmlTitles;
    const dropRows = (): void => {
      draft.contents = withoutDocumentRows(draft);
    };
    // Globs that a `.autols` file has set may be costly, so they are matched ahead, with pauses.
    const overriddenRoles = ROLES.filter((role) => settings[role] !== locationSettings[role]);
    if (overriddenRoles.length > 0) return pickDocuments(draft, overriddenRoles).then(dropRows);
    dropRows();
    return undefined;
  },
  complete(draft, listing) {
    if (!draft.needs.documents) return undefined;
    const filesByRole = ROLES.map((role) => documentFilesFor(draft, role));
    return filesByRole.some((files) => files.length > 0)
      ? addDocuments(draft, filesByRole, listing.documents)
      : undefined;
  },
};

function documentFilesFor({ job, visibleDirectory, pickedDocuments }: ListingDraft, role: Role): DocumentFile[] {
  return (
    pickedDocuments?.[role]?.map((name) => ({ name, isExactName: false })) ?? findDocuments(job, visibleDirectory, role)
  );
}

function withoutDocumentRows(draft: ListingDraft): Contents {
  const { job, contents } = draft;
  const { listReadme, listHeader } = job.settings;
  const roles = ROLES.filter((role) => !(role === 'readme' ? listReadme : listHeader));
  if (roles.length === 0) return contents;
  const isDocument = dictionary<boolean>();
  for (const role of roles)
    for (const { name } of documentFilesFor(draft, role).slice(0, MAX_READMES)) isDocument[name] = true;
  return {
    directories: contents.directories,
    files: filterLong(contents.files, (name) => !isDocument[name]),
    entryByName: contents.entryByName,
    sizesAndTimes: contents.sizesAndTimes,
  };
}

async function addDocuments(draft: ListingDraft, filesByRole: DocumentFile[][], documents: Documents): Promise<void> {
  'use lazy';
  const { job, visibleDirectory } = draft;
  for (const role of ROLES) {
    const files = filesByRole[ROLES.indexOf(role)];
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
    if (shown.length > 0) documents[role] = shown.length === 1 ? shown[0] : joinReadmes(shown);
  }
}

/** Joins several READMEs into one document. The first gets no heading here, because the template shows its name. */
function joinReadmes([first, ...others]: ShownDocument[]): ShownDocument {
  const rest = others.map(({ name, html }) => `<h2 class="next-readme">${escapeHtml(legible(name))}</h2>\n${html}`);
  return { name: first.name, html: [first.html, ...rest].join('\n') };
}
