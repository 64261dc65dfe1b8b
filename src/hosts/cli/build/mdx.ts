// Renders `header.mdx` and `footer.mdx`. MDX files are programs, so only `autols build --mdx` runs them, and the server
// never does.
import { pathToFileURL } from 'node:url';
import { h, type FunctionComponent } from 'preact';
import { renderToStringAsync } from 'preact-render-to-string';
import * as runtime from 'preact/jsx-runtime';
import type { Feature } from '../../../listing/model/job';
import { findFile } from '../../../listing/scan/any-case';
import { requireReadable } from '../../../listing/visibility/decision';
import { readTextFile } from '../../../platform/disk/text-file';
import { withPosition, messageOf } from '../../../platform/errors';
import { loadOptional } from '../optional';

const MAX_MDX_SIZE = 512 * 1024;

/** Returns a feature whose `complete` step replaces a directory's header and footer with its MDX files, if any. */
export async function mdxFeature(onFailure: (message: string) => void): Promise<Feature> {
  const { evaluate } = await loadOptional('@mdx-js/mdx', '--mdx', () => import('@mdx-js/mdx'));
  const render = async (path: string, uri: string): Promise<string> => {
    const source = { path, value: readTextFile(path, MAX_MDX_SIZE) };
    const { default: content } = await evaluate(source, { ...runtime, baseUrl: pathToFileURL(path) });
    return renderToStringAsync(h(content as FunctionComponent<{ path: string }>, { path: uri }));
  };

  return {
    async complete({ job, visibleDirectory, needs }, { documents }) {
      const { directory, all } = visibleDirectory;
      for (const role of needs.documents ? (['header', 'footer'] as const) : []) {
        const name = findFile(all, `${role}.mdx`);
        if (name === undefined) continue;
        try {
          const path = requireReadable(job, directory, name);
          documents[role] = { name, html: await render(path, directory.uri) };
        } catch (error) {
          const { line = 1, column = 1 } = error as { line?: number; column?: number };
          onFailure(withPosition(messageOf(error), { file: directory.path + name, line, column }));
        }
      }
    },
  };
}
