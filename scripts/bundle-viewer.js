import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

/** The viewer as one script, with three.js and the part of the library that runs in browsers. */
export async function bundleViewer() {
  const entry = fileURLToPath(new URL('../host/viewer/main.ts', import.meta.url));
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  });
  return outputFiles[0].contents;
}
