// The WASM modules that are built from assembly/.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './files.js';

/** For a module whose buffers TypeScript allocates, and which may use all 4 GiB. */
const WHOLE_MEMORY = ['--maximumMemory', '65535'];

/**
 * For each module: its `entry`, the enums that it shares with TypeScript, the file that embeds it, the `file` that
 * Node reads and workerd imports, and what it needs beyond asconfig.json.
 */
export const MODULES = {
  text: {
    entry: 'assembly/index.ts',
    abi: 'ts/wasm/abi.ts',
    embedded: 'ts/wasm/bytes.generated.ts',
    file: 'dist/rowforge.wasm',
  },
  // The same without the scanners of text.
  rows: {
    entry: 'assembly/rows.ts',
    abi: 'ts/wasm/abi.ts',
    embedded: 'ts/wasm/rows-bytes.generated.ts',
    file: 'dist/rows.wasm',
    // This one counts towards a bundle's size, and these passes make it gzip a little smaller.
    flags: ['--runPasses', 'reorder-locals,reorder-functions-by-name'],
  },
  parquet: {
    entry: 'assembly/parquet/index.ts',
    abi: 'ts/wasm/parquet-abi.ts',
    embedded: 'ts/wasm/parquet-bytes.generated.ts',
    file: 'dist/parquet.wasm',
    folder: 'assembly/parquet',
    flags: [...WHOLE_MEMORY, '--initialMemory', '5'],
  },
  print: {
    entry: 'assembly/print/index.ts',
    abi: 'ts/wasm/print-abi.ts',
    embedded: 'ts/wasm/print-bytes.generated.ts',
    file: 'dist/print.wasm',
    folder: 'assembly/print',
    flags: WHOLE_MEMORY,
  },
  rules: {
    entry: 'assembly/rules/index.ts',
    abi: 'ts/wasm/rules-abi.ts',
    embedded: 'ts/wasm/rules-bytes.generated.ts',
    file: 'dist/rules.wasm',
    folder: 'assembly/rules',
  },
};

/** The files and folders of assembly/ that a module may read. A module's own `folder` is read by no other. */
export function sourcesOf(module) {
  const isForeign = (path) => Object.values(MODULES).some((other) => other !== module && other.folder === path);
  return readdirSync(join(ROOT, 'assembly'))
    .map((name) => `assembly/${name}`)
    .filter((path) => !isForeign(path));
}
