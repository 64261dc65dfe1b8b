// Tests the version of njs, so that a workaround runs only where it is needed.

/**
 * Whether this is an njs older than `version`, which is written as `0x000809` for 0.8.9. On Node it is always false.
 */
export function isNjsBefore(version: number): boolean {
  const { njs } = globalThis as { njs?: { version_number: number } };
  return njs !== undefined && njs.version_number < version;
}
