import { readFileSync } from 'node:fs';
import { expect, inject, onTestFinished, test } from 'vitest';
import { allPassed } from './outcomes.js';
import { COMPATIBILITY_DATE, startWorker } from './workerd.js';

test('the suite passes inside a request handler, bundled by Wrangler with no settings for it', async () => {
  const settings = ['workerd.js', '--name', 'suite', '--compatibility-date', COMPATIBILITY_DATE];
  const { worker, url, script } = await startWorker(inject('project'), 'suite', settings);
  onTestFinished(() => worker.dispose());
  // The second request meets whatever the first left in the isolate.
  for (const _ of [1, 2]) expect(await (await fetch(url)).json()).toEqual(allPassed({ generatesCode: false }));

  const installed = (file) => readFileSync(`${inject('project')}/node_modules/rowforge/${file}`, 'utf8');
  const [embedded] = installed('ts/wasm/bytes.generated.ts').match(/[^'"`$\s]{100}/);
  const embeds = (code) => code.includes(embedded);
  expect([installed('dist/browser/rowforge.global.js'), readFileSync(script, 'utf8')].map(embeds)).toEqual([
    true,
    false,
  ]);
});
