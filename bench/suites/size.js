// What a user's bundler makes of everything that the built package exports: minified, and gzipped at level 9.
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { ROOT } from '../../build/files.js';

const PARQUET = './parquet-*';
const ALL = "export * from 'rowforge'";

export const BUNDLES = {
  'rowforge and its WASM': { contents: ALL, external: [PARQUET, 'apache-arrow'] },
  'with apache-arrow': { contents: ALL, external: [PARQUET] },
  'with apache-arrow, and Parquet with all its codecs': { contents: ALL, external: [] },
};

export async function size(name) {
  const { contents, external } = BUNDLES[name];
  const options = { bundle: true, minify: true, format: 'esm', write: false };
  const { outputFiles } = await build({ ...options, stdin: { contents, resolveDir: ROOT }, external });
  const [{ contents: code }] = outputFiles;
  return { minified: code.length, gzipped: gzipSync(code, { level: 9 }).length };
}
