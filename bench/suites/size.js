// What a user's bundler makes of the built package: minified, and gzipped at level 9.
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export const BUNDLES = {
  'rowforge and its WASM': { contents: "export * from 'rowforge'", external: ['apache-arrow'] },
  'with apache-arrow': { contents: "export * from 'rowforge'", external: [] },
  'with Parquet, loaded on first use': { contents: "export * from 'rowforge'", external: [], lazy: true },
};

/** Counts the entry and all that it imports at once. Chunks behind `import()` count only for a `lazy` bundle. */
export async function size(name) {
  const { contents, external, lazy } = BUNDLES[name];
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: ROOT },
    absWorkingDir: ROOT,
    external,
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    outdir: 'out',
    write: false,
    metafile: true,
  });
  const loaded = new Set(['out/stdin.js']);
  for (const file of loaded) {
    for (const { path, kind, external } of metafile.outputs[file].imports) {
      if (!external && (lazy || kind === 'import-statement')) loaded.add(path);
    }
  }
  const paths = Object.keys(metafile.outputs);
  const files = outputFiles.filter((_, at) => loaded.has(paths[at])).map((file) => file.contents);
  const total = (sizeOf) => files.reduce((sum, file) => sum + sizeOf(file), 0);
  return { minified: total((file) => file.length), gzipped: total((file) => gzipSync(file, { level: 9 }).length) };
}
