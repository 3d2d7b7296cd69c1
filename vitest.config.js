import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.{js,ts}'],
    // These need more than Node, and each has its own npm script.
    exclude: ['test/spark/**', 'test/postgres/**', 'test/runtimes/**'],
    testTimeout: 60_000,
  },
});
