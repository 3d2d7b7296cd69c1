import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { openTable } from 'rowforge/delta';
import { expect, onTestFinished, test } from 'vitest';
import { folderWith } from '../storage/fixtures.js';
import { expectUploads, HEADER, post } from './upload.js';

const SERVICE = fileURLToPath(new URL('../../examples/node/upload.js', import.meta.url));

test('the upload endpoint stores the good rows, and answers with the bad cells', async () => {
  const folder = join(folderWith(), 'customers');
  const options = { env: { ...process.env, PORT: '0' }, stdio: ['ignore', 'pipe', 'ignore'] };
  const service = spawn(process.execPath, [SERVICE, folder], options);
  onTestFinished(() => void service.kill());
  const [url] = await once(createInterface(service.stdout), 'line');
  await expectUploads(url, async () => (await (await openTable(folder)).read()).column('id'));

  writeFileSync(join(folder, '_delta_log', '00000000000000000001.json'), 'damaged');
  expect((await post(url, `${HEADER}4,a@example.com,pro,1\n`))[0]).toBe(503);
});
