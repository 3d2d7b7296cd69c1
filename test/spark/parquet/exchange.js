import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll } from 'vitest';
import { env, python } from '../python.js';

/** A folder in which we and a Python script leave files for each other. `run` returns the JSON that it prints. */
export function exchange(script) {
  const folder = mkdtempSync(join(tmpdir(), 'rowforge-exchange-'));
  mkdirSync(join(folder, 'ours'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return {
    ours: (name) => join(folder, 'ours', name),
    theirs: (name) => join(folder, 'theirs', name),
    async run() {
      const parameters = [fileURLToPath(new URL(script, import.meta.url)), folder];
      const { stdout } = await promisify(execFile)(python, parameters, { cwd: folder, env, maxBuffer: 2 ** 28 });
      return JSON.parse(stdout);
    },
  };
}
