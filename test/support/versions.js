// Finds the version in a single file name, for the tests of version order.
import { versionKeyMaker } from '../../src/listing/order/versions/scheme';

/** Returns the version in a name, as it is read without other names beside it. */
export function findVersion(name) {
  const details = { label: '', preReleaseWords: [] };
  const key = versionKeyMaker({ kind: 'general' })(name, details);
  return key === '' ? undefined : { key, label: details.label, isStable: details.preReleaseWords.length === 0 };
}
