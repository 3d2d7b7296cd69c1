import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { s3Settings } from '../../ts/storage/s3/options.js';

const KEYS = { accessKeyId: 'id', secretAccessKey: 'secret' };
const MINUTE = 60_000;

beforeEach(() => {
  for (const name of Object.keys(process.env)) if (name.startsWith('AWS_')) vi.stubEnv(name, undefined);
  vi.useFakeTimers();
});
afterEach(() => void vi.unstubAllEnvs().useRealTimers());

test.each([
  ['eu-west-1', 'amazonaws.com'],
  ['us-gov-west-1', 'amazonaws.com'],
  ['cn-north-1', 'amazonaws.com.cn'],
  ['eusc-de-east-1', 'amazonaws.eu'],
  ['us-iso-east-1', 'c2s.ic.gov'],
  ['us-isob-east-1', 'sc2s.sgov.gov'],
])('%s lies under %s', (region, domain) => {
  expect(s3Settings('lake', { region }).bucketUrl).toBe(`https://lake.s3.${region}.${domain}`);
});

test.each([
  [60, 55],
  [4, 2],
  [undefined, 1],
])('keys that live %s minutes are kept for %s', async (life, kept) => {
  const provide = vi.fn(async () => ({ ...KEYS, expiration: life && new Date(Date.now() + life * MINUTE) }));
  const { credentials } = s3Settings('lake', { credentials: provide });
  await Promise.all([credentials(), credentials()]);
  vi.advanceTimersByTime(kept * MINUTE - 1);
  await credentials();
  expect(provide).toHaveBeenCalledTimes(1);
  vi.advanceTimersByTime(1);
  await credentials();
  expect(provide).toHaveBeenCalledTimes(2);
});

test('a failure to get keys is not kept, and refused keys are renewed once', async () => {
  const provide = vi.fn(async () => ({ ...KEYS })).mockRejectedValueOnce(new Error('no keys'));
  const { credentials } = s3Settings('lake', { credentials: provide });
  await expect(credentials()).rejects.toThrow('no keys');
  const refused = await credentials();
  expect(await credentials(refused)).toBe(await credentials(refused));
  expect(provide).toHaveBeenCalledTimes(3);
});

test('half a pair of keys in the environment is a mistake, unless requests are anonymous', async () => {
  vi.stubEnv('AWS_ACCESS_KEY_ID', 'id');
  expect(() => s3Settings('lake', {})).toThrow('set both');
  expect(await s3Settings('lake', { anonymous: true }).credentials()).toBeUndefined();
  expect(() => s3Settings('lake', { anonymous: true, credentials: KEYS })).toThrow('not both');
});
