import { expect, test } from 'vitest';
import { size } from '../../bench/suites/size.js';

test('a bundle of createDataFrame holds at most 120 KB of ours, gzipped', async () => {
  expect((await size('`createDataFrame` alone')).alone).toBeLessThanOrEqual(120_000);
});
