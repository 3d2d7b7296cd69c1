// `npm run test:interop`: frames to and from DuckDB, Polars, Arquero, Danfo.js and SQLite. Arguments go to Vitest.
import { spawnSync } from 'node:child_process';
import { ROOT } from '../../build/files.js';
import { build } from '../../build/index.js';
import { installWhenMissing } from '../../build/install.js';

installWhenMissing(new URL('.', import.meta.url));
await build();

const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--config', 'test/interop/vitest.config.js'];
const { status } = spawnSync(process.execPath, [...vitest, ...process.argv.slice(2)], { cwd: ROOT, stdio: 'inherit' });
process.exitCode = status ?? 1;
