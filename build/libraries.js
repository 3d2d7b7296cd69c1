// The largest parts of the ES modules are built once, into dist/browser, and both the build for bundlers and that
// for browsers import them from there. They are the embedded WASM modules and the libraries that load on first use.
import { join } from 'node:path';
import { deflatedZstd, ZSTD_BYTES } from './binaries.js';
import { emit } from './emit.js';
import { ROOT } from './files.js';
import { MODULES } from './modules.js';

/** For each library, its file and what is used of it. */
const LIBRARIES = {
  '@zip.js/zip.js/lib/zip-core-custom.js': ['zip', 'Reader, ZipReader'],
  aws4fetch: ['aws4fetch', 'AwsV4Signer'],
  'brotli/decompress': ['brotli', 'decompress'],
  chardet: ['chardet', 'analyse'],
  fflate: ['fflate', 'gzipSync'],
};

/** The name of each embedded module, by the path or the specifier that gives its bytes. */
const BINARIES = new Map([
  ...Object.entries(MODULES).map(([name, { embedded }]) => [join(ROOT, embedded), name]),
  [ZSTD_BYTES, 'zstd'],
]);

/** Leaves all these out of a bundle, which imports them from `folder`, and the WASM modules as `wasm` says. */
export const fromLibraries = (folder, wasm = (name) => `${folder}/wasm-${name}.js`) => ({
  name: 'from-libraries',
  setup(build) {
    build.onResolve({ filter: /^[^.]|bytes\.generated\.js$/ }, ({ path, resolveDir }) => {
      const binary = BINARIES.get(path) ?? BINARIES.get(join(resolveDir, path.replace(/js$/, 'ts')));
      if (binary) return { path: wasm(binary), external: true, sideEffects: false };
      return Object.hasOwn(LIBRARIES, path)
        ? { path: `${folder}/lib-${LIBRARIES[path][0]}.js`, external: true }
        : undefined;
    });
  },
});

/** Every file, as `[path, contents]`. */
export async function libraries() {
  const sources = new Map([
    ...Object.entries(LIBRARIES).map(([from, [file, names]]) => [`lib-${file}`, `export { ${names} } from '${from}';`]),
    ...[...BINARIES].map(([from, name]) => [
      `wasm-${name}`,
      `export ${from === ZSTD_BYTES ? '{ default }' : '*'} from ${JSON.stringify(from)};`,
    ]),
  ]);
  const entries = {
    name: 'entries',
    setup(build) {
      build.onResolve({ filter: /^lib:/ }, ({ path }) => ({ path: path.slice(4), namespace: 'lib' }));
      build.onLoad({ filter: /./, namespace: 'lib' }, ({ path }) => ({
        contents: sources.get(path),
        resolveDir: ROOT,
      }));
    },
  };
  return emit('browser', {
    entryPoints: Object.fromEntries([...sources.keys()].map((name) => [name, `lib:${name}`])),
    platform: 'browser',
    minify: true,
    plugins: [entries, deflatedZstd],
  });
}
