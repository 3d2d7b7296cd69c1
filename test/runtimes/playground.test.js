import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { tableFromIPC } from 'apache-arrow';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, inject, test } from 'vitest';
import { ROOT } from '../../build/files.js';
import { Session } from '../../dist/node.js';
import { BROWSERS, run } from './tools.js';
import { Visitor } from './visitor.js';

const project = inject('project');
const spark = new Session({ onWarning() {} });
const dataset = (name) => join(ROOT, 'node_modules/vega-datasets/data', name);
const lines = (count, line) => Array.from({ length: count }, (_, row) => `${line(row)}\n`).join('');

const SCREENS = { desktop: { width: 1280, height: 900 }, phone: { width: 360, height: 740, hasTouch: true } };
const DUE = 'n,due\n1,03/04/2025\n';
const NOTHING_GUESSED = 'Every row fits, and nothing was guessed.';

/** A Zstandard frame of one raw block. The text must be shorter than 256 bytes. */
function zstd(text) {
  const block = (text.length << 3) | 1;
  return Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0x20, text.length, block & 255, block >> 8, 0, ...Buffer.from(text)]);
}

/** The cells of a table that `show` printed, none of which may hold a bar. */
const cellsIn = (shown) =>
  shown
    .split('\n')
    .filter((line) => line.startsWith('|'))
    .slice(1)
    .flatMap((line) => line.slice(1, -1).split('|'))
    .map((cell) => cell.trim());

let server;
let address;
let browser;
let downloads;
let page;
let visitor;
const faults = [];

beforeAll(async () => {
  server = spawn(process.execPath, ['examples/playground/serve.js'], { cwd: ROOT, env: { ...process.env, PORT: '0' } });
  address = String(await once(server.stdout, 'data')).match(/http\S+/)[0];
});

afterAll(() => server?.kill());

async function openTab(screen) {
  page = await browser.newPage();
  visitor = new Visitor(page, { files: project, downloads });
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  page.on('request', (request) => {
    const isOwnFile = request.method() === 'GET' && /^(blob:)?http:\/\/127\.0\.0\.1:\d+\/[\w/.-]*$/.test(request.url());
    if (!isOwnFile) faults.push(`${request.method()} ${request.url()}`);
  });
  await page.setViewport(SCREENS[screen]);
}

/** The tests of a group share a tab, and each loads the page again. */
function useTab(screen) {
  beforeAll(() => openTab(screen));
  beforeEach(() => page.goto(address));
  afterAll(() => page.close());
}

describe.each(Object.keys(BROWSERS))('in %s', (name) => {
  beforeAll(async () => {
    downloads = mkdtempSync(join(project, 'downloads-'));
    browser = await BROWSERS[name](downloads);
  });

  afterAll(() => browser?.close());

  afterEach(() => expect(faults.splice(0)).toEqual([]));

  describe.each(Object.keys(SCREENS))('on a %s', (screen) => {
    useTab(screen);
    describe('files', files);
    describe('options', options);
    describe('the schema', schema);
    describe('rules', rules);
    describe('the call', call);
    describe('downloads', downloading);
    describe('the place', place);
  });

  describe('with large files', () => {
    useTab('desktop');
    largeFiles();
  });
});

function files() {
  test('a dropped file is read, and its markup stays text', async () => {
    const markup = '<img src=x onerror=alert(1)>';
    const drop = (name, text) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], name));
      document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
    };
    await page.evaluate(drop, `${markup}.jsonl`, `${JSON.stringify({ [markup]: markup })}\n${markup}\n`);
    await visitor.cells().toEqual([markup]);
    expect(await visitor.texts('#name, #tree .name, #rejects code')).toEqual([`${markup}.jsonl`, markup, markup]);
    await visitor.setOption('rescuedDataColumn', markup.toUpperCase());
    expect(await visitor.texts('#applied button')).toContain(`rescuedDataColumn: '${markup.toUpperCase()}'`);
    expect(await page.$$('main img')).toEqual([]);
  });

  test('a paste into a box goes there, and anywhere else it is read', async () => {
    await visitor.open('due.csv', DUE);
    await visitor.type('#other-value', 'M/d/yyyy');
    await visitor.control('a');
    await visitor.control('x');
    for (const box of ['#other-value', '[name=dateFormat]']) {
      await page.focus(box);
      await visitor.control('v');
      expect(await visitor.value(box)).toBe('M/d/yyyy');
    }
    await page.keyboard.press('Enter');
    await visitor.cells().toEqual(['1', '2025-03-04']);
    await visitor.click('#name');
    await visitor.control('v');
    await visitor.eventually('#name').toEqual(['pasted.txt']);
  });

  test('the format is detected as on the command line, and can be changed', async () => {
    const records = '{"a":1}\n{"a":2}\n';
    for (const [name, content, format, cells] of [
      ['brackets.csv', '[id],[name]\n1,Ada\n', 'csv', ['1', 'Ada']],
      ['events.jsonl.zst', zstd(records), 'json', ['1', '2']],
      ['export.gz', gzipSync('[{"a":3}]'), 'json', ['3']],
      ['brackets.txt', '[id],[name]\n2,Bo\n', 'json', []],
    ]) {
      await visitor.open(name, content);
      expect(await visitor.value('#format')).toBe(format);
      await visitor.cells().toEqual(cells);
    }
    await visitor.select('#format', 'csv');
    await visitor.cells().toEqual(['2', 'Bo']);
    await visitor.open('report.pdf', '%PDF-1.7\n');
    expect(await visitor.texts('#error li')).toEqual([expect.stringContaining('PDF document')]);
  });

  test('cells are as show prints them', async () => {
    const text = '{"at":"2025-01-02T03:04:05.123456Z","f":0.1,"m":{"k":[1.0,null]},"s":"a\\nb","z":null}';
    const given = { schemaHints: 'at timestamp, f float, m map<string, array<double>>', timeZone: 'Asia/Tokyo' };
    await visitor.open('exact.json', text);
    for (const [name, value] of Object.entries(given)) await visitor.setOption(name, value);
    const shown = cellsIn((await spark.read.json({ text }, given)).showString(1, false));
    expect(shown.slice(0, 2)).toEqual(['2025-01-02 12:04:05.123456', '0.1']);
    await visitor.cells().toEqual(shown);
  });
}

function options() {
  test('what is typed after a remedy wins, and the controls show what is in force', async () => {
    await visitor.open('due.csv', DUE);
    await visitor.click('#warnings button');
    await visitor.cells().toEqual(['1', '2025-04-03']);
    await visitor.enter('[name=dateFormat]', 'M/d/yyyy');
    await visitor.cells().toEqual(['1', '2025-03-04']);
    expect(await visitor.program()).not.toContain('d/M/yyyy');
    await visitor.enter('[name=dateFormat]', '');
    await visitor.eventually('#warnings .code').toEqual(['AMBIGUOUS_DATE']);

    const text = 'a,b\n1,2\n3,4,5\n6,7\n';
    const { remedies } = await spark.read.csv({ text }).catch((error) => error);
    await visitor.open('long.csv', text);
    await visitor.select('#mode', 'FAILFAST');
    expect(await visitor.texts('#error button')).toEqual(remedies.map(({ label }) => label));
    await visitor.click(
      '#error button',
      remedies.findIndex(({ options }) => options.mode === 'DROPMALFORMED'),
    );
    expect(await visitor.value('#mode')).toBe('DROPMALFORMED');
    await visitor.cells().toEqual(['1', '2', '6', '7']);
    await visitor.select('#mode', 'PERMISSIVE');
    await visitor.cells().toEqual(['1', '2', '3', '4', '6', '7']);
  });

  test("a warning's buttons are its remedies, and each can be taken back", async () => {
    for (const [name, text] of [
      ['title.csv', 'Sales report\n\na,b\n1,2\n3,4\n'],
      ['quote.csv', 'a,b\n"Heroes" live,2\n'],
      ['amount.csv', 'a\tb\n15,000\tx\n'],
    ]) {
      const read = (more) => spark.read.csv({ text }, { mode: 'DROPMALFORMED', ...more });
      const { warnings } = await read();
      const remedies = warnings.flatMap((warning) => warning.remedies);
      await visitor.open(name, text);
      expect(await visitor.texts('#warnings button')).toEqual(remedies.map(({ label }) => label));
      await visitor.click('#warnings button');
      await visitor.cells().toEqual(cellsIn((await read(remedies[0].options)).showString(20, false)));
      await visitor.eventually('#warnings .code').not.toContain(warnings[0].code);
      while ((await visitor.texts('#applied button')).length > 0) await visitor.click('#applied button');
      expect(await visitor.texts('#warnings .code')).toEqual(warnings.map(({ code }) => code));
    }
  });

  test('the formats of fields add up, and each is taken back alone', async () => {
    await visitor.open('dates.csv', 'sent,due date,fee\n01/02/2025,03/04/2025,12%\n');
    await visitor.setOption('formats', '{"fee":"percent"}');
    await visitor.click('#warnings button');
    await visitor.click('#warnings button');
    await visitor.cells().toEqual(['2025-02-01', '2025-04-03', '0.12']);
    const index = (await visitor.texts('#applied button')).findIndex((text) => text.includes('sent'));
    await visitor.click('#applied button', index);
    await visitor.cells().toEqual(['01/02/2025', '2025-04-03', '0.12']);
    await visitor.verify('sent string, `due date` string, fee double');
    await visitor.cells().toEqual(['01/02/2025', '03/04/2025', '0.12']);
  });

  test('a rejected row has remedies too, and any option can be typed', async () => {
    await visitor.open('price.csv', 'price\n"1,5"\n');
    await visitor.verify('price double');
    await visitor.click('#rejects button');
    await visitor.cells().toEqual(['1.5']);
    await visitor.open('city.csv', Buffer.from([...Buffer.from('city\n'), 0xcc, 0xee, 0xf1, 0xea, 0xe2, 0xe0]));
    await visitor.setOption('encoding', 'windows-1251');
    await visitor.cells().toEqual(['Москва']);
    await visitor.open('wrapped.json', '{"items":[{"n":7},{"n":8}]}');
    await visitor.enter('[name=recordsAt]', 'items');
    await visitor.cells().toEqual(['7', '8']);
  });

  test('it says that nothing was guessed only when that is so', async () => {
    await visitor.open('plain.csv', 'a,b\n1,x\n');
    expect(await visitor.texts('#verdict')).toEqual([NOTHING_GUESSED]);
    await visitor.open('twice.json', '{"a":1,"a":2}');
    await visitor.click('#warnings button');
    expect(await visitor.texts('#verdict')).toEqual([expect.stringContaining('accepted KEY_REPEATED')]);
    await visitor.open('due.csv', DUE);
    await visitor.verify('n int, due string');
    expect(await visitor.texts('#warnings .code, #verdict')).toEqual(['AMBIGUOUS_DATE', '']);
    await visitor.verify('n int, due string, more string');
    expect(await visitor.texts('#verdict')).not.toEqual([NOTHING_GUESSED]);
  });
}

function schema() {
  test('an edited schema is verified, and a mistake in it can be mended', async () => {
    await visitor.open('n.csv', 'n\n1\n300\n3\n');
    expect(await visitor.value('#ddl')).toBe('n BIGINT');
    await visitor.verify('n bite');
    expect(await visitor.texts('#edit-error')).toEqual([expect.stringContaining('Did you mean byte?')]);
    expect(await visitor.value('#ddl')).toBe('n bite');
    await visitor.verify('n byte');
    await visitor.cells().toEqual(['1', '3']);
    expect(await visitor.texts('#rejects li')).toEqual([expect.stringMatching(/VALUE_OUT_OF_BOUNDS.*line 3.*300/)]);
    await visitor.click('#infer');
    await visitor.cells().toEqual(['1', '300', '3']);
  });

  test('of a hint and a declared schema, the later one wins', async () => {
    await visitor.open('v.csv', 'v,w\n1,2\n');
    await visitor.setOption('schemaHints', 'v double');
    await visitor.cells().toEqual(['1.0', '2']);
    await visitor.verify('v int');
    await visitor.cells().toEqual(['1']);
    await visitor.setOption('schemaHints', 'v decimal(5,2)');
    await visitor.cells().toEqual(['1.00']);
    expect(await visitor.value('#ddl')).toBe('v DECIMAL(5,2)');
  });
}

/** Runs the shown call on the packed package, and expects the table that is on screen. */
async function expectSameTable(folder) {
  writeFileSync(join(folder, 'call.mjs'), await visitor.program());
  const cells = cellsIn(await run(process.execPath, ['call.mjs'], folder));
  expect(cells).not.toEqual([]);
  await visitor.cells().toEqual(cells);
}

function rules() {
  const downloadReport = async (name) => String(await visitor.download('[data-download=report]', name));

  test('they give the bad cells, the counts, a report and a call, in which text stays text', async () => {
    const markup = "<img src=x>'</script>";
    const folder = await visitor.open('in.csv', `id,${markup}\n1,a\n0,=1+2\n1,b\n7,${markup}\n`);
    const properties = { id: { type: 'integer', minimum: 1 }, tag: { type: 'string', maxLength: 1 } };
    await visitor.applyRules({
      jsonSchema: JSON.stringify({ type: 'object', properties }),
      checks: "low: id < 5 or tag = '</script>'\n__proto__: id < 5",
      unique: 'id',
      aliases: `tag: ${markup}`,
    });
    await visitor.cells().toEqual(['1', 'a']);
    expect(await visitor.texts('#cell-rows td:not(:last-child)')).toEqual(
      [
        ['3', 'id', '0'],
        ['3', markup, '=1+2'],
        ['4', 'id', '1'],
        ['5', 'id', '7'],
        ['5', markup, markup],
        ['5', '', JSON.stringify({ id: 7, tag: markup })],
      ].flat(),
    );
    expect((await visitor.texts('#cell-rows td:last-child'))[2]).toContain('line 2');
    expect((await visitor.texts('#counts li'))[0]).toBe('2×tagmaxLength');
    expect(await page.$$('main img')).toEqual([]);
    expect(await downloadReport('in.bad-cells.csv')).toContain(",maxLength,'=1+2,");
    expect(await visitor.program()).toMatch(/jsonSchema: .*checks: .*unique: \['id'\].*aliases: /s);
    await expectSameTable(folder);
  });

  test('a mistake in one is shown and can be mended, and an empty box takes it back', async () => {
    await visitor.open('n.csv', 'n\n1\n2\n');
    await visitor.applyRules({ checks: 'n > 1' });
    expect(await visitor.texts('#rule-error')).toEqual([expect.stringContaining('not a name and a condition')]);
    await visitor.applyRules({ checks: 'big: m > 1' });
    expect(await visitor.texts('#rule-error, #error .code')).toEqual(['', 'UNRESOLVED_COLUMN']);
    await visitor.applyRules({ checks: 'big: n > 1' });
    await visitor.cells().toEqual(['2']);
    await visitor.applyRules({ checks: '' });
    await visitor.cells().toEqual(['1', '2']);
    expect(await visitor.texts('#no-bad-cells, #bad-cells')).toEqual(['No cell is bad.']);
  });

  test('the pages and the report go on past the rows that a frame keeps', async () => {
    await visitor.open('n.csv', `n\n${lines(1050, (row) => row)}`);
    await visitor.applyRules({ checks: 'none: n < 0' });
    for (let turn = 0; turn < 10; turn++) await visitor.click('#later-cells');
    expect(await visitor.texts('#cell-range, #cell-rows tr:last-child .value')).toEqual([
      '1049',
      '1,001 to 1,050 of 1,050',
    ]);
    expect(await page.$eval('#later-cells', ({ disabled }) => disabled)).toBe(true);
    await visitor.applyRules({ checks: 'few: n < 10' });
    const report = await spark.read.csv({ text: await downloadReport('n.bad-cells.csv') });
    expect(report.column('value')).toEqual(Array.from({ length: 1040 }, (_, at) => at + 10));
  });

  test('their sample opens with its rules in the boxes, and breaks each', async () => {
    await visitor.click('#samples button', 3);
    await visitor
      .eventually('#counts .code')
      .toEqual(expect.arrayContaining(['format', 'enum', 'maximum', 'free_is_small', 'DUPLICATE_KEY']));
    const program = await visitor.program();
    const texts = await page.$$eval('#rule-boxes textarea', (boxes) => boxes.map(({ value }) => value));
    expect(texts.slice(1)).toEqual(["free_is_small: plan <> 'free' or seats <= 5", 'id', 'email: E-mail Address']);
    expect(program).toContain("email: { type: 'string', format: 'email' },\n");
  });
}

function call() {
  test('it gives the table on screen, whatever the names and the options hold', async () => {
    const name = `it's "\${a}" \`b\` [1]*.csv`;
    const nothing = "'\\</script>";
    const folder = await visitor.open(
      name,
      `it's,__proto__,due\n1,${nothing},03/04/2025\n300,x,05/06/2025\n2,y,07/08/2025\n`,
    );
    await visitor.click('#warnings button');
    await visitor.setOption('nullValue', nothing);
    await visitor.verify("`it's` byte, __proto__ string, due date");
    await visitor.cells().toEqual(['1', 'NULL', '2025-04-03', '2', 'y', '2025-08-07']);
    await expectSameTable(folder);
  });

  test('it holds pasted text, and is copied', async () => {
    await visitor.type('#pasted', `{"z":"'\\\\","a":2.5}`);
    await visitor.click('#read-pasted');
    await expectSameTable(mkdtempSync(join(project, 'pasted-')));
    await visitor.click('#copy');
    await visitor.eventually('#copy').toEqual(['Copied']);
    await visitor.type('#ddl', '');
    await visitor.control('v');
    expect(await visitor.value('#ddl')).toBe(await visitor.program());
  });
}

function downloading() {
  test('a download has the schema that the editor shows, verified or not', async () => {
    await visitor.open('n.csv.gz', gzipSync(`n\n${lines(100, (row) => row + 86)}`));
    await visitor.verify('n byte');
    expect(await visitor.texts('#figures dd')).toContain('42');
    await visitor.type('#ddl', 'n short');
    const table = tableFromIPC(await visitor.download('[data-download=arrow]', 'n.arrow'));
    expect([table.numRows, String(table.schema.fields[0].type)]).toEqual([100, 'Int16']);
    expect(await visitor.texts('#figures dd')).toContain('100');
  });

  test('a cancelled download leaves the results, and the warnings of a writer are shown', async () => {
    await visitor.open('case.json', '{"id":1,"ID":2}');
    await visitor.cancelWhen('Writing…');
    await visitor.click('[data-download=arrow]');
    await visitor.cells().toEqual(['1', '2']);
    const bytes = await visitor.download('[data-download=parquet]', 'case.parquet');
    expect((await spark.read.parquet(bytes)).toObjects()).toEqual([{ id: 1, ID: 2 }]);
    expect(await visitor.texts('#written .code')).toEqual(['NAMES_DIFFER_IN_CASE']);
  });
}

function place() {
  const PANELS = '#tree, #scroller, #ddl, #notices';
  const offsets = () =>
    page.$$eval(`html, ${PANELS}`, (nodes) => nodes.map((node) => node.scrollTop + node.scrollLeft));

  test('another file starts at the top of every panel', async () => {
    const row = (cell) => Array.from({ length: 40 }, (_, column) => cell(column)).join();
    const text = `${row((column) => `c${column}`)}\n${lines(300, (at) => row(() => at) + (at % 9 === 8 ? ',x' : ''))}`;
    for (const failsBetween of [false, true]) {
      await visitor.open('first.csv', text);
      await visitor.cells().not.toEqual([]);
      await page.$$eval(`html, ${PANELS}`, (nodes) => nodes.map((node) => node.scrollTo(200, 200)));
      expect((await offsets()).slice(1)).not.toContain(0);
      if (failsBetween) await visitor.select('#mode', 'FAILFAST');
      await visitor.open('second.csv', text);
      await visitor.eventually('tbody tr:first-child td:first-child').toEqual(['0']);
      expect(await offsets()).toEqual([0, 0, 0, 0, 0]);
    }
  });

  test('Back and Forward go through the files, with their options', async () => {
    await visitor.open('due.csv', DUE);
    await visitor.click('#warnings button');
    await visitor.open('other.csv', 'a\n7\n');
    await page.evaluate(() => history.back());
    await visitor.cells().toEqual(['1', '2025-04-03']);
    await page.evaluate(() => history.back());
    await visitor.eventually('h1').toEqual([expect.stringContaining('See what is')]);
    await page.evaluate(() => history.go(2));
    await visitor.cells().toEqual(['7']);
  });

  test('a click leaves its panel in place and in focus', async () => {
    await visitor.click('#samples button');
    await visitor.eventually('#warnings .code').toEqual(['AMBIGUOUS_DATE']);
    await visitor.setOption('nullPadding', 'true');
    for (const [panel, button] of [
      ['#rejected', '#warnings button'],
      ['#editor', '#verify'],
      ['#options', '#applied button'],
    ]) {
      const top = () => page.$eval(panel, (node) => node.getBoundingClientRect().top);
      await page.$eval(panel, (node) => node.scrollIntoView({ block: 'center' }));
      const before = await top();
      await visitor.click(button);
      expect(Math.abs((await top()) - before)).toBeLessThan(2);
      expect(await page.$eval(panel, (node) => node.contains(document.activeElement))).toBe(true);
    }
  });

  test('no record and no control is cut off', async () => {
    const long = 'long'.repeat(30);
    const cutOff = () =>
      page.$$eval('main :is(button, select, input, h1, dd, code, pre, li p, .name)', (nodes) => {
        const isCut = (node) => {
          const { left, right } = node.getBoundingClientRect();
          const frame = (node.closest('.card') ?? document.documentElement).getBoundingClientRect();
          return (
            left < frame.left || right > Math.min(frame.right, innerWidth) || node.scrollWidth > node.clientWidth + 1
          );
        };
        return nodes.filter((node) => node.checkVisibility() && isCut(node)).map((node) => node.outerHTML);
      });
    expect(await cutOff()).toEqual([]);
    await visitor.open(`${long}.jsonl`, `{"${long}":1}\n{"a":$${long}}\n`);
    await visitor.setOption('rescuedDataColumn', `_${long}`);
    expect(await visitor.texts('#rejects code')).toEqual([`{"a":$${long}}`]);
    expect(await cutOff()).toEqual([]);
    await visitor.select('#mode', 'FAILFAST');
    expect(await visitor.texts('#error .code')).toEqual(['MALFORMED_RECORD']);
    expect(await cutOff()).toEqual([]);
  });
}

function largeFiles() {
  test('a file shows its schema with the reasons, its nulls, its rows and the throughput', async () => {
    await visitor.pick(dataset('movies.json'));
    await visitor.eventually('tbody tr:first-child td:nth-child(2)').toEqual(['The Land Girls']);
    const [title, , , dvdSales] = await visitor.texts('#tree > li');
    expect(title).toMatch(/^Titlestring<1%3,191 string · 9 long from row 21 · 1 null/);
    expect(dvdSales).toMatch(/^US DVD Saleslong82%/);
    const speeds = [expect.stringMatching(/[\dKM]rows/), expect.stringMatching(/\dMB/)];
    expect(await visitor.texts('#figures dd')).toEqual(['3,201', '16', '1', '0', ...speeds]);
  });

  test('Arrow and Parquet are downloaded, and can be opened again', async () => {
    await visitor.pick(dataset('zipcodes.csv'));
    const downloaded = [];
    for (const format of ['arrow', 'parquet']) {
      downloaded.push([format, await visitor.download(`[data-download=${format}]`, `zipcodes.${format}`)]);
    }
    for (const [format, bytes] of downloaded) {
      await visitor.open(`as-${format}`, bytes);
      expect(await visitor.value('#format')).toBe(format);
      expect(await visitor.texts('#figures dd')).toContain('42,049');
      await visitor.eventually('tbody tr:first-child td:nth-child(2)').toEqual(['00501']);
    }
  });

  test("a sample's file can be saved, for its call to read", async () => {
    await visitor.click('#samples button');
    const folder = mkdtempSync(join(project, 'sample-'));
    writeFileSync(join(folder, 'invoices.csv'), await visitor.download('#save-source', 'invoices.csv'));
    writeFileSync(join(folder, 'call.mjs'), await visitor.program());
    const shown = await visitor.texts('tbody tr:first-child td:not(:first-child)');
    expect(cellsIn(await run(process.execPath, ['call.mjs'], folder)).slice(0, 8)).toEqual(shown);
  });

  test('a million rows can be cancelled, read again, and scrolled to their end after a cancelled download', async () => {
    await visitor.cancelWhen('Reading…', { hasProgress: true });
    await visitor.click('#samples button', 2);
    expect(await visitor.texts('#error li, #figures')).toEqual(['Cancelled.']);
    await visitor.click('#verify');
    await visitor.eventually('tbody tr:first-child td:first-child').toEqual(['0']);
    await visitor.cancelWhen('Writing…');
    await visitor.click('[data-download=parquet]');
    await page.$eval('#scroller', (scroller) => scroller.scrollTo(0, scroller.scrollHeight));
    await visitor.eventually('tbody tr:last-child td:first-child').toEqual(['999,999']);
    expect((await visitor.texts('tbody tr')).length).toBeLessThan(40);
  });
}
