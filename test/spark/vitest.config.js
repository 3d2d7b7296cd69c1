import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { alias } from '../../vitest.config.js';

const project = (name, test) => ({
  root: fileURLToPath(new URL('../..', import.meta.url)),
  resolve: { alias },
  // One file at a time: each keeps a JVM busy.
  test: { name, fileParallelism: false, testTimeout: 180_000, hookTimeout: 240_000, ...test },
});

/** `run.js` chooses one. The Connect tests share a server, and the others start a classic Spark of their own. */
export default defineConfig(
  process.env.ROWFORGE_SPARK_URL
    ? project('connect', { include: ['test/spark/connect/**/*.test.js'] })
    : project('classic', { include: ['test/spark/**/*.test.js'], exclude: ['test/spark/connect/**'] }),
);
