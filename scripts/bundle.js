// The installed command and library start from bundles, since loading hundreds of modules one by one takes longer than a small
// build does. What they load only when needed stays apart, and so do other packages. esbuild would split it in 90 files.
import { isAbsolute, relative } from 'node:path';
import { rollup } from 'rollup';

/** A module finds the files and the workers beside it by its own address, so it keeps the one that it has unbundled. */
const keepAddresses = (folder) => ({
  name: 'keep-addresses',
  resolveImportMeta(property, { moduleId }) {
    const path = relative(folder, moduleId).replaceAll('\\', '/');
    return property === 'url' ? `new URL(${JSON.stringify(path)}, import.meta.url).href` : null;
  },
});

/** Replaces the module `name` in a folder by its bundle. */
export async function bundleInPlace(folder, name) {
  const bundle = await rollup({
    input: `${folder}/${name}.js`,
    external: (name) => !name.startsWith('.') && !isAbsolute(name),
    preserveEntrySignatures: 'allow-extension',
    context: 'globalThis',
    plugins: [keepAddresses(folder)],
  });
  await bundle.write({ dir: folder, chunkFileNames: `${name}-[name].js`, hoistTransitiveImports: false });
  await bundle.close();
}
