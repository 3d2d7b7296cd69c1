import { expect, test } from 'vitest';
import { check, viewOfRows } from '../../bench/method/check.js';
import { race } from '../../bench/method/race.js';
import { absentList, claim, lossesList, summaryTable } from '../../bench/report/headline.js';
import { raceTable } from '../../bench/report/tables.js';

const RECORD = { zip: '00501', day: '1990-01-08', size: 2, note: null, place: { at: [1.5, 2] } };
const workload = { count: 1, expected: () => RECORD };
const faultOf = (changes) => check(viewOfRows([{ ...RECORD, ...changes }]), workload, true);

test.each([{}, { size: 2n }, { note: undefined }, { day: new Date('1990-01-08') }])('%o is the same row', (changes) => {
  expect(faultOf(changes)).toBeUndefined();
});

test.each([
  [{ zip: 501 }, 'zip is 501'],
  [{ size: null }, 'size is null'],
  [{ day: new Date('1990-08-01') }, 'day is'],
  [{ place: { at: [1, 2] } }, 'place.at.0 is 1'],
  [{ place: { at: [1.5] } }, 'place.at has 1 elements'],
  [{ other: 1 }, 'other has a value'],
])('%o is a wrong row', (changes, fault) => {
  expect(faultOf(changes)).toContain(fault);
});

test.each([
  ['1.50', 1.5, true],
  ['True', true, true],
  ['', null, true],
  ['2019-03-23 20:21:09', '2019-03-23T20:21:09', true],
  ['00:00:00.008', 8000n, true],
  [' ', null, true],
  ['68,641.50', 68641.5, true],
  ['68,641.50', 68.641, false],
  ['1,5', 1.5, true],
  ['30/12/2026', new Date('2026-12-30'), true],
  ['30/12/2026', new Date('2026-12-29'), false],
  ['1.5', 1, false],
  ['', 0, false],
  ['True', false, false],
  ['Ada', null, false],
  ['Ada', 'Grace', false],
  ['2019-03-23 20:21:09', new Date('2019-03-23'), false],
])('the cell %j read as %o is right: %s', (text, value, isRight) => {
  const cells = { count: 1, isText: true, expected: () => ({ cell: text }) };
  expect(check(viewOfRows([{ cell: value }]), cells, true) === undefined).toBe(isRight);
});

test('columns of CSV that a reader has renamed are compared in order', () => {
  const cells = { count: 1, isText: true, expected: () => ({ '': '1', id: '2', 'total ': '3' }) };
  const faultIn = (row) => check(viewOfRows([row]), cells, true);
  expect(faultIn({ _c0: 1, id: 2, total: 3 })).toBeUndefined();
  expect(faultIn({ _c0: 3, id: 2, total: 1 })).toContain('is 3, not "1"');
  expect(faultIn({ _c0: 1, id: 2 })).toContain('total  is null');
  expect(faultIn({ _c0: 1, id: 2, total: 3, other: 4 })).toContain('other has a value');
});

test.each([
  [{ size: 3 }, 'row 2: size is 3'],
  [{ place: { at: [1.5] } }, 'row 2: place.at has 1 elements'],
  [{ day: new Date(0) }, 'row 2: day is'],
  [{ other: 1 }, 'row 2: other has a value'],
])('%o is found in a later repetition of the input', (changes, fault) => {
  const row = { ...RECORD, day: new Date(RECORD.day) };
  const repeated = { ...workload, count: 3, period: 1 };
  expect(check(viewOfRows([row, structuredClone(row), row]), repeated, true)).toBeUndefined();
  expect(check(viewOfRows([row, row, { ...row, ...changes }]), repeated, true)).toContain(fault);
});

test('the summary has the geometric mean and the worst file, and the losses name the faster peer', () => {
  const file = (workload, ms) => ({
    workload,
    entries: [
      { name: 'rowforge', role: 'ours', ms: 10 },
      { name: 'Polars', role: 'peer', ms },
    ],
  });
  const results = { runtime: 'Node 20.0.0', suites: { csv: [file('a.csv', 180), file('b.csv', 5)] } };
  expect(summaryTable(results)).toMatch(/Reading CSV +\| npm's peers +\| +2 \| +\*\*3\.0×\*\* \| 0\.50× b\.csv/);
  expect(lossesList(results).split('\n').slice(2)).toEqual([
    expect.stringMatching(/b\.csv +\| Polars \| +5 ms \| 10 ms/),
  ]);
});

test('the ratio is against the fastest right way of the fastest right peer, and the others are reported', async () => {
  let now = 0;
  const taking =
    (ms, row = RECORD) =>
    () => {
      now += ms;
      return [row];
    };
  const entrant = (name, role, ways, ...fallbacks) => ({ name, role, view: viewOfRows, ways, fallbacks });
  const contenders = [
    entrant('us', 'ours', { only: taking(10) }),
    entrant('hasty', 'peer', { only: taking(1, {}) }),
    entrant('broken', 'peer', { only: () => JSON.parse('{') }),
    entrant('sound', 'peer', { guess: taking(2, {}) }, { slow: taking(90), fast: taking(40) }),
  ];
  const entries = await race(contenders, workload, { quick: true, warmUpMs: 0, clock: () => now });
  const table = raceTable([{ workload: 'one', entries }]);
  expect(table).toMatch(/\*\*4\.0×\*\* \| 10 ms ±0% \| 1 ms, wrong \| +fails \| 40 ms ±0%/);
  expect(table).toMatch(/- hasty gives wrong values on one.*\n- broken fails on one/);
});

const entry = (name, role, ms, more) => ({ name, role, ms, ...more });
const against = (workload, ms, ...peers) => ({ workload, entries: [entry('rowforge', 'ours', ms), ...peers] });

test('each set of peers and each Node has its own ratio, and the claim tells wins from losses', () => {
  const peers = [entry('Polars', 'peer', 30), entry('Python pyarrow', 'native', 5)];
  const results = {
    runtime: 'Node 20.1.0 on linux x64',
    suites: {
      csv: [against('a.csv', 10, ...peers)],
      cold: [against('1000-rows-of-csv', 20, peers[0], entry('udsv', 'reference', 5))],
    },
    otherNodes: { 'Node 24.1.0': { csv: [against('a.csv', 5, ...peers)] } },
  };
  const rows = summaryTable(results).replace(/[ *]+/g, ' ').split('\n');
  expect(rows[0]).toBe('| Work | Against | Files | Node 20 | Worst file | Node 24 | Worst file |');
  expect(rows).toContain("| Reading CSV | npm's peers | 1 | 3.0× | | 6.0× | |");
  expect(rows).toContain('| Reading CSV | native peers | 1 | 0.50× | | 1.00× | |');
  expect(rows).toContain('| Writing CSV | Polars | | not measured | | not measured | |');
  expect(claim(results).split('\n').slice(3)).toEqual([
    "- **Warm**, it is faster at reading CSV (3.0× npm's peers).",
    '- **Cold**, in a new process, it is faster at reading 1,000 rows of CSV (1.50× Polars and DuckDB).',
    '- Warm, it is **slower** at reading CSV (0.50× native peers).',
    '- Cold, it is **slower** at reading 1,000 rows of CSV (0.25× udsv).',
  ]);
});

test('the summary says who did not contend, and why', async () => {
  const contenders = [
    { name: 'Native peers', role: 'native', missing: 'no python3' },
    { name: 'DuckDB', role: 'peer', ways: { read: () => [RECORD] }, view: viewOfRows },
    { name: 'udsv', role: 'peer', ways: { read: () => [RECORD] }, faultOf: async () => 'a wrong hash' },
  ];
  const entries = await race(contenders, workload, { quick: true, warmUpMs: 0, crashed: ['DuckDB'] });
  const suites = { csv: [{ workload: 'a.csv', entries }], steps: [{ workload: 'stream', leftOut: 'It needs Python' }] };
  expect(absentList({ runtime: 'Node 20.0.0', suites }).split('\n')).toEqual([
    '- `csv`: Native peers left out on a.csv: `no python3`',
    '- `csv`: DuckDB fails on a.csv: `It crashed the process`',
    '- `csv`: udsv gives wrong values on a.csv: `a wrong hash`',
    '- `steps`: nothing was measured on stream: It needs Python',
  ]);
});

test('a peer far from the fastest of its set gets one turn, and only the near ones run on a second Node', async () => {
  const elsewhere = (name, role, ms) => ({ name, role, timesItself: true, ways: { call: async () => ({ ms }) } });
  const contenders = [
    elsewhere('us', 'ours', 10),
    elsewhere('near', 'peer', 60),
    elsewhere('far', 'peer', 200),
    elsewhere('alone', 'native', 200),
  ];
  const earlier = await race(contenders, undefined, { warmUpMs: 0 });
  expect(earlier.map(({ samples }) => samples)).toEqual([5, 5, 1, 5]);
  expect((await race(contenders, undefined, { warmUpMs: 0, earlier })).map(({ name }) => name)).toEqual(['us', 'near']);
});
