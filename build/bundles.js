// The JavaScript of dist/. Within each folder the entries share chunks, so there is one DataFrame and one RowforgeError.
//
//   dist/           ES modules, for Node, Deno, Bun and bundlers
//   dist/cjs/       the same for `require`
//   dist/workerd/   imports dist/*.wasm, and leaves the embedded copies out
//   dist/browser/   minified, with every dependency inside
import { basename, join } from 'node:path';
import * as esbuild from 'esbuild';
import { DIST } from './dist.js';
import { ROOT } from './files.js';

const ENTRIES = {
  index: 'ts/index.ts',
  node: 'ts/node.ts',
  connect: 'ts/connect/index.ts',
  delta: 'ts/delta/index.ts',
  'delta-node': 'ts/delta/node.ts',
  postgres: 'ts/postgres/index.ts',
  'postgres-node': 'ts/postgres/node.ts',
  'scan-worker': 'ts/formats/threads/node/scan-worker.ts',
};

/**
 * Bundlers may drop any file that `sideEffects` does not name, so an entry that sets something up must stay out of the
 * chunks. Whatever imports its `source` is given its `output` instead.
 */
const staysWhole = (source, output) => ({
  name: 'stays-whole',
  setup(build) {
    build.onResolve({ filter: /^\..*\.js$/ }, ({ path, resolveDir }) =>
      join(resolveDir, path.replace(/js$/, 'ts')) === join(ROOT, source) ? { path: output, external: true } : undefined,
    );
  },
});

const importedWasm = {
  name: 'imported-wasm',
  setup(build) {
    build.onResolve({ filter: /^\..*\.wasm$/ }, ({ path }) => ({ path: `../${basename(path)}`, external: true }));
    build.onResolve({ filter: /\/zstd_wasm_bg_wasm$/ }, ({ path }) => ({ path, namespace: 'left-out' }));
    build.onLoad({ filter: /./, namespace: 'left-out' }, () => ({ contents: "export default '';" }));
    build.onLoad({ filter: /bytes\.generated\.ts$/ }, async ({ path }) => {
      const { metafile } = await esbuild.build({ entryPoints: [path], format: 'esm', write: false, metafile: true });
      const [{ exports }] = Object.values(metafile.outputs);
      return { contents: exports.map((name) => `export const ${name} = '';`).join('\n') };
    });
  },
};

/**
 * esbuild has an entry import even the chunks that it takes nothing from. They have no side effects, so loading them
 * is wasted, and a user's esbuild warns of each. Spaces keep the source maps true.
 */
const withoutBareImports = (code) => code.replace(/import ?"\.\/chunk-\w+\.js";/g, ({ length }) => ' '.repeat(length));

async function emit(folder, options) {
  const { outputFiles, warnings } = await esbuild.build({
    absWorkingDir: ROOT,
    outdir: join(DIST, folder),
    bundle: true,
    splitting: true,
    format: 'esm',
    target: 'es2022',
    sourcemap: true,
    // The package holds ts/, which the maps point to.
    sourcesContent: false,
    write: false,
    logLevel: 'silent',
    ...options,
  });
  for (const warning of await esbuild.formatMessages(warnings, { kind: 'warning' })) console.warn(warning);
  return outputFiles.map(({ path, text }) => [path, withoutBareImports(text)]);
}

const modules = () =>
  emit('', {
    entryPoints: { ...ENTRIES, cli: 'ts/cli/main.ts' },
    platform: 'neutral',
    packages: 'external',
    plugins: [staysWhole('ts/node.ts', './node.js')],
  });

const workerd = () =>
  emit('workerd', {
    entryPoints: { index: 'ts/workerd.ts', delta: 'ts/delta/workerd.ts', postgres: 'ts/postgres/workerd.ts' },
    platform: 'neutral',
    packages: 'external',
    plugins: [importedWasm, staysWhole('ts/workerd.ts', './index.js')],
  });

/**
 * Jest's jsdom environment hides TextDecoder and TextEncoder, which apache-arrow needs as it loads, and so do we. The
 * entries put Node's back. A `require` of a Node module would stop bundlers for the browser.
 */
const TEXT_CODECS = `for (const name of ['TextDecoder', 'TextEncoder']) globalThis[name] ??= globalThis.process?.getBuiltinModule?.('node:util')[name];`;

const MODULE_URL = `const moduleUrl = require('node:url').pathToFileURL(__filename).href;`;

/** esbuild splits only ES modules, so these are split first and converted file by file. */
async function commonJs() {
  const split = await emit('cjs', {
    entryPoints: ENTRIES,
    platform: 'node',
    // The Parquet libraries are ES modules only, which older versions of Node 20 cannot require, so they go inside.
    external: ['apache-arrow', '@bufbuild/protobuf', '@grpc/grpc-js'],
    sourcemap: 'inline',
    plugins: [staysWhole('ts/node.ts', './node.js')],
  });
  const convert = async ([path, text]) => {
    const { code, map } = await esbuild.transform(text, {
      format: 'cjs',
      platform: 'node',
      supported: { 'dynamic-import': false },
      define: { 'import.meta.url': 'moduleUrl' },
      banner: [
        `'use strict';`,
        ...(basename(path, '.js') in ENTRIES ? [TEXT_CODECS] : []),
        ...(text.includes('import.meta.url') ? [MODULE_URL] : []),
      ].join('\n'),
      sourcemap: true,
      sourcesContent: false,
    });
    return [
      [path, `${code}//# sourceMappingURL=${basename(path)}.map\n`],
      [`${path}.map`, map],
    ];
  };
  const files = await Promise.all(split.map(convert));
  return [...files.flat(), [join(DIST, 'cjs/package.json'), '{ "type": "commonjs" }\n']];
}

const BROWSER = { platform: 'browser', minify: true, legalComments: 'eof' };

const browserModule = () => emit('browser', { ...BROWSER, entryPoints: { rowforge: 'ts/browser.ts' } });

const browserScript = () =>
  emit('browser', {
    ...BROWSER,
    entryPoints: { 'rowforge.global': 'ts/index.ts' },
    format: 'iife',
    globalName: 'rowforge',
    splitting: false,
  });

/** Every file, as `[path, contents]`. */
export async function bundle() {
  return (await Promise.all([modules(), workerd(), commonJs(), browserModule(), browserScript()])).flat();
}
