import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  root: fileURLToPath(new URL('.', import.meta.url)),
  test: { include: ['*.test.js'], globalSetup: 'setup.js', maxWorkers: 2, testTimeout: 180_000, hookTimeout: 180_000 },
});
