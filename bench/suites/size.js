// What a user's bundler makes of the built package: minified, and gzipped at level 9.
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { ROOT } from '../../build/files.js';

/** The chunks behind `import()`, by the start of their names. */
const PARQUET = ['./parquet-*'];
const ON_DEMAND = [...PARQUET, './read-*', './write-*'];

/** What each bundle imports, and what it leaves out. */
export const BUNDLES = {
  '`createDataFrame` alone': ['{ createDataFrame }', ON_DEMAND],
  'Every export': ['*', ON_DEMAND],
  '… and the Arrow reader, text writers and partitioned folders, which load on first use': ['*', PARQUET],
  '… and Parquet with all its codecs, which loads on first use': ['*', []],
};

async function gzippedSize(imported, external) {
  const stdin = { contents: `export ${imported} from 'rowforge'`, resolveDir: ROOT };
  const { outputFiles } = await build({ stdin, external, bundle: true, minify: true, format: 'esm', write: false });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}

export async function size(name) {
  const [imported, external] = BUNDLES[name];
  return {
    alone: await gzippedSize(imported, [...external, 'apache-arrow']),
    withArrow: await gzippedSize(imported, external),
  };
}
