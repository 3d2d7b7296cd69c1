import { expect, test } from 'vitest';
import { check, viewOfRows } from '../../bench/method/check.js';
import { race } from '../../bench/method/race.js';
import { lossesList, summaryTable } from '../../bench/report/headline.js';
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
