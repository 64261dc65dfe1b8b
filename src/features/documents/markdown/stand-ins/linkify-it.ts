// Replaces markdown-it's dependency "linkify-it", whose patterns njs 0.7.9 cannot compile. markdown-it constructs it
// but, with our options, never uses it; autolinks.ts does its work, by GitHub's rules.

export default function LinkifyIt(): void {
  // There is nothing to set up.
}
