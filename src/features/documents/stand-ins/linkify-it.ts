// Replaces markdown-it's dependency "linkify-it", whose patterns njs 0.7.9 cannot compile.
// CommonMark does not link bare addresses, so it is constructed and never used.
export default function LinkifyIt(): void {
  // Nothing to set up.
}
