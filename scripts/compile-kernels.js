// Writes the CPU kernels' classes of parameters, compiles the kernels to kernels.wasm, and writes their signatures for the
// TypeScript compiler to check calls against. All three are committed, so that using the project needs no compiler. A test
// keeps them current.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';
import { format, resolveConfig } from 'prettier';
import typescript from 'typescript';
import { BAND, PARAMS, TILING } from '../engine/params.ts';

const SOURCES = 'fallback-cpu/kernels';
const FLAGS = ['-O3', '--converge', '--runtime', 'stub', '--enable', 'simd', '--noAssert', '--use', 'abort='];
/** This warns of vectors in exports, also in those that never leave the module. */
const QUIET = ['--disableWarning', '112'];
/** In Binaryen's expressions. */
const INLINED_SIZE = 400;
/** What the host passes or receives for each AssemblyScript type. */
const HOST_TYPES = {
  Band: 'buffer',
  Params: 'buffer',
  Splitting: 'buffer',
  Tiling: 'buffer',
  Words: 'buffer',
  usize: 'buffer',
  i32: 'number',
  f32: 'number',
  f64: 'number',
  bool: 'number',
  void: 'void',
};

const folder = process.argv[2] ?? 'fallback-cpu';
mkdirSync(join(folder, 'kernels/common'), { recursive: true });
writeFileSync(join(folder, 'kernels/common/params.ts'), classesSource({ Band: BAND, Params: PARAMS, Tiling: TILING }));
const args = [join(SOURCES, 'index.ts'), '-o', join(folder, 'kernels.wasm'), ...FLAGS, ...QUIET];
const { error } = await asc.main(args, {
  stderr: process.stderr,
  transforms: [{ afterCompile: inlineSmallFunctions }],
});
if (error) process.exitCode = 1;
else writeFileSync(join(folder, 'signatures.ts'), await signaturesSource());

/** V8 inlines no WebAssembly, the compiler by itself only the tiniest functions, and Prettier rejects `@inline` on one. */
function inlineSmallFunctions(module) {
  binaryen.setAlwaysInlineMaxSize(INLINED_SIZE);
  module.runPasses(['inlining-optimizing']);
}

/** Unlike WGSL, AssemblyScript shifts by a signed number, so all fields are signed. */
function classesSource(structs) {
  const fieldsOf = (fields) =>
    Object.keys(fields)
      .map((field) => `  ${field}: i32;\n`)
      .join('');
  const classes = Object.entries(structs).map(
    ([name, fields]) => `@unmanaged\n@final\nexport class ${name} {\n${fieldsOf(fields)}}\n`,
  );
  return [
    '// Written by `npm run kernels` from engine/params.ts, which describes the fields. Do not edit it.\n',
    ...classes,
  ].join('\n');
}

async function signaturesSource() {
  const signatures = Object.fromEntries(exportedKernels().map((kernel) => [kernel.name.text, signatureOf(kernel)]));
  const source = `// Written by \`npm run kernels\` from the functions that kernels/index.ts exports. Do not edit it.

    /** Each kernel's parameters, in order, and its result. */
    export const SIGNATURES = ${JSON.stringify(signatures)} as const;`;
  return format(source, { ...(await resolveConfig(SOURCES)), parser: 'typescript' });
}

/** The declaration of each function that index.ts exports. */
function exportedKernels() {
  return statementsOf('index')
    .filter(typescript.isExportDeclaration)
    .flatMap(({ moduleSpecifier, exportClause }) => {
      const functions = statementsOf(moduleSpecifier.text).filter(typescript.isFunctionDeclaration);
      return exportClause.elements.map((exported) => functions.find(({ name }) => name.text === exported.name.text));
    });
}

function statementsOf(module) {
  const file = join(SOURCES, `${module}.ts`);
  return typescript.createSourceFile(file, readFileSync(file, 'utf8'), typescript.ScriptTarget.Latest, true).statements;
}

function signatureOf(kernel) {
  const hostTypeOf = (node) => {
    const type = node.type.getText();
    if (!HOST_TYPES[type]) throw new Error(`${kernel.name.text} uses the type ${type}, which is not in HOST_TYPES`);
    return HOST_TYPES[type];
  };
  const takes = Object.fromEntries(kernel.parameters.map((parameter) => [parameter.name.text, hostTypeOf(parameter)]));
  return { takes, returns: hostTypeOf(kernel) };
}
