// What a user's bundler makes of everything that the built package exports: minified, and gzipped at level 9.
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { ROOT } from '../../build/files.js';

/** The chunks behind `import()`, by the start of their names. */
const PARQUET = ['./parquet-*'];
const ON_DEMAND = [...PARQUET, './read-*', './write-*'];

/** What each bundle leaves out. */
export const BUNDLES = {
  'rowforge and its WASM, as loaded by the import': [...ON_DEMAND, 'apache-arrow'],
  'the same, with apache-arrow': ON_DEMAND,
  'rowforge with all that loads on demand, but Parquet': [...PARQUET, 'apache-arrow'],
  'that, with apache-arrow': PARQUET,
  'everything, with Parquet and its codecs': [],
};

export async function size(name) {
  const stdin = { contents: "export * from 'rowforge'", resolveDir: ROOT };
  const options = { bundle: true, minify: true, format: 'esm', write: false };
  const [{ contents }] = (await build({ ...options, stdin, external: BUNDLES[name] })).outputFiles;
  return { minified: contents.length, gzipped: gzipSync(contents, { level: 9 }).length };
}
