// Edits the record files in the cache, so that a test need not wait for a page to grow old or popular.
import fs from 'node:fs';
import { readRecord } from '../../src/request/cache/record';
import { writeRecord } from '../../src/request/cache/write';

/** Calls `change` with the record and stores the result. The file keeps its owner, so the workers can still read it. */
export function editRecord(path, change) {
  const record = readRecord(path);
  const bytes = fs.readFileSync(path);
  change(record);
  writeRecord(`${path}.edited`, record, bytes.subarray(bytes.length - record.dependenciesLength));
  fs.writeFileSync(path, fs.readFileSync(`${path}.edited`));
  fs.rmSync(`${path}.edited`);
}

export function shiftTimes(path, names, milliseconds) {
  editRecord(path, (record) => names.forEach((name) => (record[name] += milliseconds)));
}
