import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { ROOT } from '../../../build/files.js';

const CODECS = ['fflate', 'fzstd', 'brotli', '@dweb-browser/zstd-wasm'];

async function gzippedSize(...leftOut) {
  const { outputFiles } = await build({
    absWorkingDir: ROOT,
    entryPoints: ['ts/index.ts'],
    external: ['apache-arrow', ...CODECS, ...leftOut],
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}

test('Parquet adds under 120 KB to a gzipped bundle, with its kernels and its footer libraries and without its codecs', async () => {
  const added = (await gzippedSize()) - (await gzippedSize('./ts/formats/parquet/index.ts'));
  expect(added).toBeGreaterThan(20_000);
  expect(added).toBeLessThan(120_000);
});
