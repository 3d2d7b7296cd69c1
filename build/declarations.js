import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { promisify } from 'node:util';
import { DIST } from './dist.js';
import { filesUnder, ROOT } from './files.js';

export const TSC = join(ROOT, 'node_modules/typescript/bin/tsc');

/**
 * The .d.ts files, as `[path, contents]`. dist/cjs gets the same ones, which its package.json marks as CommonJS.
 * Checking is left to `npm run typecheck`.
 */
export async function declare() {
  const out = mkdtempSync(join(tmpdir(), 'rowforge-types-'));
  try {
    const flags = '-p . --noEmit false --noCheck --declaration --emitDeclarationOnly --rootDir ts --outDir'.split(' ');
    await promisify(execFile)(process.execPath, [TSC, ...flags, out], { cwd: ROOT }).catch((error) => {
      throw new Error(`tsc could not write the declarations.\n${error.stdout}`);
    });
    return filesUnder(out).flatMap((file) =>
      ['types', 'cjs/types'].map((folder) => [join(DIST, folder, relative(out, file)), readFileSync(file, 'utf8')]),
    );
  } finally {
    rmSync(out, { recursive: true });
  }
}
