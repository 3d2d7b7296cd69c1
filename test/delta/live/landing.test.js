// Files as they come, landed in one table by each route, and read back by delta-rs.
import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gunzipSync } from 'node:zlib';
import { Session } from 'rowforge';
import { openTable } from 'rowforge/delta';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../../../build/files.js';
import { folderWith } from '../../storage/fixtures.js';
import { rebuild, withoutNulls } from '../rebuild.js';
import { newTablePath } from '../tables.js';
import { startDeltaRs } from './engines.js';
import { newS3Url } from './minio.js';

const WEBHOOKS = join(ROOT, '../shared/corpus/webhooks.jsonl.gz');
const deltaRs = startDeltaRs();

const ROUTES = {
  'the command line': (_, input, uri) =>
    promisify(execFile)(process.execPath, [join(ROOT, 'dist/cli.js'), 'convert', input, uri, '--to', 'delta']),
  async 'a program'(format, input, uri) {
    const table = await openTable(uri, { onWarning() {} });
    await table.append(new Session({ onWarning() {} }).readStream[format](input));
  },
};

const CSV_FILES = {
  'a.csv': 'Order ID,Unit Price (USD),Zip [ship to],"City, State"\n1,2.5,00501,"Holtsville, NY"\n2,3,02134,\n',
  'b.csv': 'Zip [ship to],Order ID,Qty {each},Tax=VAT; %\n10115,3,7,19\n',
  'c.csv': 'Order ID,Unit Price (USD),Paid on (date),No. of Items\n4,10,2026-03-01,2\n',
};
const ORDERS = [
  { 'Order ID': 1, 'Unit Price (USD)': 2.5, 'Zip [ship to]': '00501', 'City, State': 'Holtsville, NY' },
  { 'Order ID': 2, 'Unit Price (USD)': 3, 'Zip [ship to]': '02134' },
  { 'Order ID': 3, 'Zip [ship to]': '10115', 'Qty {each}': 7, 'Tax=VAT; %': 19 },
  { 'Order ID': 4, 'Unit Price (USD)': 10, 'Paid on (date)': '2026-03-01', 'No. of Items': 2 },
];

describe.each(Object.keys(ROUTES))('from %s', (route) => {
  describe.each([
    ['on disk', newTablePath],
    ['in S3', newS3Url],
  ])('%s', (_, newUri) => {
    async function expectOrders(uri) {
      for (const engine of ['sql', 'pyarrow']) {
        const rows = (await deltaRs('rows', { uri, engine })).sort((a, b) => a['Order ID'] - b['Order ID']);
        expect(rows.map(withoutNulls), engine).toEqual(ORDERS);
      }
    }

    test('a folder of CSV files whose headers differ, and have spaces and brackets, gets real columns', async () => {
      const uri = newUri();
      await ROUTES[route]('csv', folderWith(CSV_FILES), uri);
      await expectOrders(uri);
    });

    test('so do the same files, one at a time', async () => {
      const [uri, folder] = [newUri(), folderWith(CSV_FILES)];
      for (const name of Object.keys(CSV_FILES)) await ROUTES[route]('csv', join(folder, name), uri);
      await expectOrders(uri);
    });

    test("each of GitHub's webhooks can be rebuilt", async ({ skip }) => {
      skip(!existsSync(WEBHOOKS), `${WEBHOOKS} is absent.`);
      const events = gunzipSync(readFileSync(WEBHOOKS)).toString().trim().split('\n').map(JSON.parse);
      const uri = newUri();
      await ROUTES[route]('json', WEBHOOKS, uri);
      const rows = await deltaRs('rows', { uri, engine: 'pyarrow' });
      expect(rows.map((row) => row.sender?.login)).toEqual(events.map((event) => event.sender?.login));
      expect(rows).toHaveLength(events.length);
      for (const [at, row] of rows.entries()) expect(rebuild(row)).toEqual(withoutNulls(events[at]));
    });
  });
});
