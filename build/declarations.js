import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { promisify } from 'node:util';
import { DIST } from './dist.js';
import { filesUnder, ROOT } from './files.js';

export const TSC = join(ROOT, 'node_modules/typescript/bin/tsc');

const CLASS = /^export declare class (\w+)(<.*?>)? (?:extends \w+ )?\{$(.*?)^\}/gms;

/** Declares each type's class as a function too, with the parameters of its constructor. See `callable` in ts/types/data-type.ts. */
function withCallSignatures(text) {
  const signatures = Array.from(text.matchAll(CLASS), ([, name, generics = '', members]) => {
    const [, parameters = ''] = /^ {4}constructor\((.*)\);$/m.exec(members) ?? [];
    const names = Array.from(generics.matchAll(/(\w+) extends/g), ([, parameter]) => parameter);
    return `export declare function ${name}${generics}(${parameters}): ${name}${generics && `<${names.join(', ')}>`};\n`;
  });
  return text + signatures.join('');
}

/**
 * The .d.ts files, as `[path, contents]`. dist/cjs gets the same ones, which its package.json marks as CommonJS.
 * Checking is left to `npm run typecheck`.
 */
export async function declare() {
  const out = mkdtempSync(join(tmpdir(), 'rowforge-types-'));
  try {
    const flags = '--noEmit false --noCheck --declaration --emitDeclarationOnly --stripInternal --rootDir ts'.split(
      ' ',
    );
    await promisify(execFile)(process.execPath, [TSC, '-p', '.', ...flags, '--outDir', out], { cwd: ROOT }).catch(
      (error) => {
        throw new Error(`tsc could not write the declarations.\n${error.stdout}`);
      },
    );
    return filesUnder(out).flatMap((file) => {
      const text = readFileSync(file, 'utf8');
      const declared = file === join(out, 'types/data-type.d.ts') ? withCallSignatures(text) : text;
      return ['types', 'cjs/types'].map((folder) => [join(DIST, folder, relative(out, file)), declared]);
    });
  } finally {
    rmSync(out, { recursive: true });
  }
}
