// Two ESLint rules that hold the architecture: folders import only downward, and no file imports itself in a circle.
// Imports of types count, which the usual plugins leave out.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import typescript from 'typescript';

const ROOT = resolve(import.meta.dirname, '..');

function nameOf(file) {
  return relative(ROOT, file).replaceAll(sep, '/');
}

/** A visitor that calls `check` with each project file that the linted file imports, lazily or not. */
function onImports(context, check) {
  const visit = ({ source }) => {
    if (typeof source?.value !== 'string' || !source.value.startsWith('.')) return;
    check(source, resolve(dirname(context.filename), source.value));
  };
  return {
    ImportDeclaration: visit,
    ImportExpression: visit,
    ExportNamedDeclaration: visit,
    ExportAllDeclaration: visit,
  };
}

/** Its option lists the layers from the top down. Each layer is a list of folders that may not import one another. */
const folderOrder = {
  meta: { schema: [{ type: 'array' }] },
  create(context) {
    const [layers] = context.options;
    const places = layers.flatMap((folders, depth) => folders.map((folder) => ({ folder, depth })));
    const placeOf = (file) => places.find(({ folder }) => nameOf(file).startsWith(folder));
    const own = placeOf(context.filename);
    if (!own) {
      return { Program: (node) => context.report({ node, message: 'This file is in none of the layers.' }) };
    }
    return onImports(context, (node, target) => {
      const other = placeOf(target);
      if (other === own || other?.depth > own.depth) return;
      context.report({ node, message: `${own.folder} may import only from below it, and not ${nameOf(target)}.` });
    });
  },
};

/** Files are read again only when they change, which matters in an editor. */
const parsed = new Map();

function importsOf(file) {
  if (!existsSync(file)) return [];
  const text = readFileSync(file, 'utf8');
  if (parsed.get(file)?.text !== text) {
    const names = typescript.preProcessFile(text).importedFiles.map(({ fileName }) => fileName);
    const imports = names.filter((name) => name.startsWith('.')).map((name) => resolve(dirname(file), name));
    parsed.set(file, { text, imports });
  }
  return parsed.get(file).imports;
}

/** The shortest chain of imports from one file to another, or undefined. */
function chainBetween(first, last) {
  const chains = new Map([[first, [first]]]);
  for (const [file, chain] of chains) {
    if (file === last) return chain;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
}

const noCircles = {
  create: (context) =>
    onImports(context, (node, target) => {
      const chain = chainBetween(target, context.filename);
      if (chain) context.report({ node, message: `This import closes a circle: ${chain.map(nameOf).join(' → ')}.` });
    }),
};

export default { rules: { 'folder-order': folderOrder, 'no-circles': noCircles } };
