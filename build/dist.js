import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { filesUnder, ROOT } from './files.js';

export const DIST = join(ROOT, 'dist');

/** Written by build/wasm.js, at first under a process id, and left alone here. */
const WASM = /\.wasm(\.\d+)?$/;

/**
 * Makes dist/ hold `files`, a Map from path to contents. Each file is swapped in whole and the stale ones go last, so
 * a program that starts during a build still finds a package.
 */
export function updateDist(files) {
  // V8 checks only the length of the source that bytecode was made of, so that must go before any pack changes.
  rmSync(join(DIST, 'cjs/bytecode'), { recursive: true, force: true });
  const isChunk = ([path]) => Number(/(-[A-Z0-9]{8}|\.pack)\.js$/.test(path));
  for (const [path, contents] of [...files].sort((a, b) => isChunk(b) - isChunk(a))) {
    if (existsSync(path) && readFileSync(path).equals(Buffer.from(contents))) continue;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(`${path}.new`, contents, { mode: contents.slice(0, 2) === '#!' ? 0o755 : 0o644 });
    renameSync(`${path}.new`, path);
  }
  for (const path of filesUnder(DIST)) if (!files.has(path) && !WASM.test(path)) rmSync(path);
}
