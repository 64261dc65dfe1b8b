/** Compares with the version of njs, written as `0x000809` for 0.8.9. Node.js has none of their faults. */
export function isNjsBefore(version: number): boolean {
  const { njs } = globalThis as { njs?: { version_number: number } };
  return njs !== undefined && njs.version_number < version;
}
