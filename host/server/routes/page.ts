// The viewer's files. All that it needs is here, so it works offline.
import { readFile } from 'node:fs/promises';
import type { App } from '../context.ts';

const FILES = [
  ['/', 'index.html', 'text/html'],
  ['/viewer.css', 'viewer.css', 'text/css'],
  ['/viewer.js', 'viewer.js', 'text/javascript'],
  ['/icon.svg', 'icon.svg', 'image/svg+xml'],
];

export function addPageRoutes(app: App): void {
  for (const [url, file, type] of FILES) {
    let contents: Promise<Uint8Array> | undefined;
    app.get(url, { schema: { hide: true }, config: { isPublic: true } }, (_request, reply) => {
      reply.type(`${type}; charset=utf-8`);
      contents ??= load(file);
      return contents;
    });
  }
}

/** An installed package has the script ready. In a clone it is bundled from its source. */
async function load(file: string): Promise<Uint8Array> {
  if (file !== 'viewer.js' || !import.meta.url.endsWith('.ts'))
    return readFile(new URL(`../../viewer/${file}`, import.meta.url));
  const { bundleViewer } = await import(`${new URL('../../../scripts/bundle-viewer.js', import.meta.url)}`);
  return bundleViewer();
}
