import { versionKeyMaker } from '../../src/listing/order/versions/scheme';

/** As a name is read by itself. */
export function findVersion(name) {
  const details = { label: '', marks: [] };
  const key = versionKeyMaker({ kind: 'general' })(name, details);
  return key === '' ? undefined : { key, label: details.label, isStable: details.marks.length === 0 };
}
