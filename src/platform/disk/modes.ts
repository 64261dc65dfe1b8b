// The bits of a stat's `mode` that give the type of a file. Code that runs for each entry tests these instead of
// calling methods such as `isFile`, because the built-in engine copies a method into each object that it is called on.

export const TYPE_BITS = 0o170000;
export const REGULAR_FILE = 0o100000;
export const DIRECTORY = 0o040000;
export const SYMLINK = 0o120000;
