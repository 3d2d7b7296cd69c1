// The JavaScript of dist/. Within each folder the entries share chunks, so there is one DataFrame and one RowforgeError.
//
//   dist/           ES modules, for Node, Deno, Bun and bundlers
//   dist/cjs/       the same for `require`
//   dist/workerd/   imports dist/rowforge.wasm, and leaves the embedded copy out
//   dist/browser/   minified, with every dependency inside
import { basename, join } from 'node:path';
import * as esbuild from 'esbuild';
import { DIST } from './dist.js';
import { ROOT } from './files.js';

const ENTRIES = {
  index: 'ts/index.ts',
  node: 'ts/node.ts',
  connect: 'ts/connect/index.ts',
  postgres: 'ts/postgres/index.ts',
  'postgres-node': 'ts/postgres/node.ts',
  'scan-worker': 'ts/io/node/scan-worker.ts',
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
    build.onResolve({ filter: /\.wasm$/ }, () => ({ path: '../rowforge.wasm', external: true }));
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
    entryPoints: { index: 'ts/workerd.ts', postgres: 'ts/postgres/workerd.ts' },
    platform: 'neutral',
    packages: 'external',
    plugins: [importedWasm, staysWhole('ts/workerd.ts', './index.js')],
  });

/** esbuild splits only ES modules, so these are split first and converted file by file. */
async function commonJs() {
  const split = await emit('cjs', {
    entryPoints: ENTRIES,
    platform: 'node',
    // The Parquet libraries are ES modules only, which older versions of Node 20 cannot require, so they go inside.
    external: ['apache-arrow', '@assemblyscript/loader', '@bufbuild/protobuf', '@grpc/grpc-js'],
    sourcemap: 'inline',
    plugins: [staysWhole('ts/node.ts', './node.js')],
  });
  const convert = async ([path, text]) => {
    const { code, map } = await esbuild.transform(text, {
      format: 'cjs',
      platform: 'node',
      supported: { 'dynamic-import': false },
      define: { 'import.meta.url': 'moduleUrl' },
      banner: text.includes('import.meta.url')
        ? `'use strict';\nconst moduleUrl = require('node:url').pathToFileURL(__filename).href;`
        : `'use strict';`,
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

const browserModule = () => emit('browser', { ...BROWSER, entryPoints: { rowforge: 'ts/index.ts' } });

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
