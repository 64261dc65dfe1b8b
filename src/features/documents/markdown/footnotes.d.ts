// Declares the type of the footnote plugin, because its published types only fit markdown-it's CommonJS build.

declare module 'markdown-it-footnote' {
  import type { PluginSimple } from 'markdown-it';

  const plugin: PluginSimple;
  export default plugin;
}
