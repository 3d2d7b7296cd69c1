import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ROOT } from '../../build/files.js';
import { build } from '../../build/index.js';

const folder = mkdtempSync(join(tmpdir(), 'rowforge-tour-'));
beforeAll(() => build(), 120_000);
afterAll(() => rmSync(folder, { recursive: true }));

/** As `npm start` runs it, for a user who stands in `folder`. */
function tour(...parameters) {
  const env = { ...process.env, npm_lifecycle_event: 'start', INIT_CWD: folder };
  return spawnSync(process.execPath, ['examples/tour.js', ...parameters], { cwd: ROOT, env, encoding: 'utf8' });
}

test('the tour shows three schemas, their rows and speeds, and a verification error', () => {
  const { status, stdout } = tour();
  expect(status).toBe(0);
  for (const line of ['Title: string', 'The Land Girls', 'coordinates: array', 'ci37868143', 'distance: long']) {
    expect(stdout).toContain(line);
  }
  expect(stdout.match(/^[\d,]+(?= rows .* rows per second)/gm)).toEqual(['3,201', '1,707', '200,000']);
  expect(stdout).toContain('[VALUE_OUT_OF_BOUNDS] row 1, field delay: 171');
});

test("a user's file is found from where npm was run", () => {
  writeFileSync(join(folder, 'my places.csv'), 'zip;size\n00501;1,5\n');
  const { status, stdout } = tour('my places.csv');
  expect(status).toBe(0);
  expect(stdout).toMatch(/zip: string.*size: double.*\|00501\| 1\.5\|/s);
});

test.each([
  ['missing.json', /missing\.json/],
  ['broken.jsonl', /broken\.jsonl, line 2/],
])('%s gets one message and no stack trace', (name, message) => {
  writeFileSync(join(folder, 'broken.jsonl'), '{"a":1}\n{"a":}\n');
  const { status, stdout, stderr } = tour(name);
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});
