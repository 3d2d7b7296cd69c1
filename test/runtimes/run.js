// Tests the packed package in every runtime. Arguments go to Vitest, so `npm run test:runtimes -- browser` runs one file.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from '../../build/files.js';
import { installWhenMissing } from '../../build/install.js';

installWhenMissing(new URL('.', import.meta.url));

const vitest = [join(ROOT, 'node_modules/vitest/vitest.mjs'), 'run', '--config', 'test/runtimes/vitest.config.js'];
const { status } = spawnSync(process.execPath, [...vitest, ...process.argv.slice(2)], { cwd: ROOT, stdio: 'inherit' });
process.exitCode = status ?? 1;
