import { expect, test } from 'vitest';
import { askPySpark } from '../oracle/pyspark.js';
import { readRecording } from '../oracle/recording.js';

test('the recording that npm test replays is what PySpark answers today', { timeout: 600_000 }, async () => {
  expect(await askPySpark()).toEqual(readRecording());
});
