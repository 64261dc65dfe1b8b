// Replaces markdown-it's dependency "linkify-it", whose patterns njs 0.7.9 cannot compile.
// It is constructed and never used; autolinks.ts does its work by GitHub's rules.
export default function LinkifyIt(): void {
  // Nothing to set up.
}
