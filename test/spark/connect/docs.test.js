import { expect, test } from 'vitest';
import { runExamples } from '../../docs/examples.js';
import { url } from './cluster.js';

test('the examples in the docs run', async () => {
  expect(await runExamples('spark', { replace: { 'sc://localhost:15002': url } })).toBeGreaterThan(0);
});
