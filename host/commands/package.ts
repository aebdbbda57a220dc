// The files of this package, in a clone or installed.
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** Compiled, this file lies one folder deeper. */
export function packageFile(path: string): string {
  const roots = ['../../', '../../../'].map((root) => new URL(root, import.meta.url));
  return fileURLToPath(
    new URL(
      path,
      roots.find((root) => existsSync(new URL('package.json', root))),
    ),
  );
}

export function packageVersion(): string {
  return JSON.parse(readFileSync(packageFile('package.json'), 'utf8')).version;
}
