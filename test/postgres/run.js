// `npm run test:postgres`: rowforge/postgres against a real server. Arguments go to Vitest.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { ROOT } from '../../build/files.js';
import { build } from '../../build/index.js';
import { startPostgres } from './server.js';

for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(130));

await build();
const server = await startPostgres();
const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--config', 'test/postgres/vitest.config.js'];
const options = { cwd: ROOT, env: { ...process.env, ...server.env }, stdio: 'inherit' };
const [status] = await once(spawn(process.execPath, [...vitest, ...process.argv.slice(2)], options), 'exit');
await server.stop();
process.exitCode = status ?? 1;
