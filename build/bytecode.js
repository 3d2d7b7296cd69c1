// Runs the usual jobs with dist/, and saves the bytecode that V8 has made of their packs. A short program spends close to
// half of its time on compiling, and build/hosts/bytecode.cjs spares it that. It must have a process to itself, with no flags.
import { mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { DIST } from './dist.js';

/** Bytecode is twice the size of its source, so only the packs that most programs run have it. */
const PACKS = ['core', 'node', 'objects', 'ipc', 'files', 'csv', 'json', 'write', 'parquet'];

const require = createRequire(join(DIST, 'cjs/'));
const { FOLDER, compile } = require('./bytecode.js');
const scripts = new Map();
const { createDataFrame, Session } = (() => {
  const host = require('./required.js');
  host.precompiled = (name) => {
    const { script, pack } = compile(name);
    scripts.set(name, script);
    return pack;
  };
  return require('./node.js');
})();

const rows = Array.from({ length: 2000 }, (_, n) => ({
  id: n,
  name: `Name, number ${n}`,
  kind: n % 7 ? 'usual' : null,
  price: n / 8,
  isOpen: n % 3 === 0,
  day: `2026-01-1${n % 10}`,
  seen: new Date(1e12 + 1000 * n),
}));

const folder = mkdtempSync(join(tmpdir(), 'rowforge-bytecode-'));
try {
  const { read, readStream } = new Session({ onWarning() {} });
  const frame = createDataFrame(rows);
  frame.toIPC();
  for (const format of ['csv', 'json']) {
    const path = join(folder, `rows.${format}`);
    await frame.write[format](path);
    await (await read[format](path)).write.parquet(join(folder, 'copy.parquet'));
  }
  await readStream.csv(join(folder, 'rows.csv')).write.parquet(join(folder, 'copy.parquet'));
} finally {
  rmSync(folder, { recursive: true });
}

const unfinished = `${FOLDER}.new`;
rmSync(dirname(FOLDER), { recursive: true, force: true });
mkdirSync(unfinished, { recursive: true });
for (const name of PACKS) writeFileSync(join(unfinished, name), scripts.get(name).createCachedData());
renameSync(unfinished, FOLDER);
