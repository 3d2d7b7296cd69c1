import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as esbuild from 'esbuild';
import { DIST } from './dist.js';
import { ROOT } from './files.js';

/** The files of other packages that have gone into any bundle, as paths from the root. */
export const bundledFiles = new Set();

/** These libraries can fetch code from beside their files. We give them all they need, and webpack would look for it. */
const withoutFetchedCode = {
  name: 'without-fetched-code',
  setup(build) {
    build.onLoad({ filter: /(zstd_wasm\.mjs|@zip\.js.*\.js)$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8')
        .replaceAll('import.meta.url', 'undefined')
        .replaceAll('import(/* webpackIgnore: true */', 'Promise.reject('),
    }));
  },
};

/** Bundles into a folder of dist/, and gives each file as `[path, contents]`. */
export async function emit(folder, options) {
  const { outputFiles, warnings, metafile } = await esbuild.build({
    absWorkingDir: ROOT,
    outdir: join(DIST, folder),
    bundle: true,
    format: 'esm',
    target: 'es2022',
    // build/licenses.js gathers them.
    legalComments: 'none',
    metafile: true,
    write: false,
    logLevel: 'silent',
    ...options,
    plugins: [...(options.plugins ?? []), withoutFetchedCode],
  });
  for (const warning of await esbuild.formatMessages(warnings, { kind: 'warning' })) console.warn(warning);
  for (const file of Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs))) {
    if (file.includes('node_modules/')) bundledFiles.add(file);
  }
  return outputFiles.map(({ path, text }) => [path, text]);
}
