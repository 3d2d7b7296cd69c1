import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (file) => fileURLToPath(new URL(`./ts/${file}`, import.meta.url));

/** Lets a test import the source under the names that a user would write. */
export const alias = [
  { find: /^rowforge$/, replacement: source('node.ts') },
  { find: /^rowforge\/delta$/, replacement: source('delta/node.ts') },
  { find: /^rowforge\/(connect|postgres)$/, replacement: source('$1/index.ts') },
];

export default defineConfig({
  resolve: { alias },
  test: {
    include: ['test/**/*.test.{js,ts}'],
    // These need more than Node and this package's dependencies, and each has its own npm script.
    exclude: ['test/{spark,postgres,delta/live,interop,runtimes}/**'],
    testTimeout: 60_000,
    // The default leaves a core free, which on a machine with two doubles the time.
    maxWorkers: availableParallelism(),
  },
});
