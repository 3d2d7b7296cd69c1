import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

test('the static type of a row follows the schema, and a misspelt column does not compile', () => {
  const { stdout, status } = spawnSync(here('../../node_modules/.bin/tsc'), ['-p', here('static')], {
    encoding: 'utf8',
  });
  expect({ stdout, status }).toEqual({ stdout: '', status: 0 });
});
