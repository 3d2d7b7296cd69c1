import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** The files at or under `path`, sorted, apart from those under a name in `skipped`. A missing path has none. */
export function filesUnder(path, skipped = []) {
  if (!existsSync(path)) return [];
  if (statSync(path).isFile()) return [path];
  return readdirSync(path)
    .filter((name) => !skipped.includes(name))
    .sort()
    .flatMap((name) => filesUnder(join(path, name), skipped));
}
