// Declares the server's Markdown renderer, features/documents/markdown/render.lazy.ts, for the browser. The build
// resolves this name to that file (build/generated/scripts.ts). A direct import would not pass the type check, because
// the renderer uses helpers from files in which other functions need a Buffer.

declare module 'markdown-renderer' {
  export function renderMarkdown(
    source: string,
    showsOutsideImages: boolean,
    scheduler: import('../../../../platform/scheduler').Scheduler,
  ): Promise<import('../../../../features/documents/prose').RenderedMarkdown>;
}
