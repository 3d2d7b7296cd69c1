import { expect, test } from 'vitest';
import { check, viewOfRows } from '../../bench/method/check.js';
import { race } from '../../bench/method/race.js';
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
