import { createDataFrame, Row, Session } from 'rowforge';
import { Temporal } from 'temporal-polyfill';
import { describe, expect, test } from 'vitest';
import { eachLoop, thrownBy, times } from './loops.js';

const UNACCEPTABLE = 'FIELD_DATA_TYPE_UNACCEPTABLE';
const OUTSIDE = 'VALUE_OUT_OF_BOUNDS';

/** The value comes last, so that the generated loop meets it. */
const frameOf = (type, value, options) =>
  createDataFrame([{ v: null }, { v: null }, { v: value }], `v ${type}`, options);
const readBack = (...given) => frameOf(...given).toObjects()[2].v;
const micros = (...given) =>
  frameOf(...given)
    .toArrow()
    .batches.at(-1)
    .data.children[0].values.at(-1);

eachLoop(() => {
  test.each([
    ['long', 42, 42],
    ['byte', -128n, -128],
    ['int', -0, 0],
    ['float', 0.1, Math.fround(0.1)],
    ['double', 2n ** 70n, 2 ** 70],
    ['decimal(10,2)', 250, '250.00'],
    ['decimal(10,2)', 1.005, '1.01'],
    ['decimal(10,2)', '-1.005', '-1.01'],
    ['decimal(10,2)', '-0.004', '0.00'],
    ['decimal(10,2)', '1.5e3', '1500.00'],
    ['decimal(10,2)', '1e-999999999999', '0.00'],
    ['decimal(10,2)', '0e999999999999', '0.00'],
    ['decimal(38,0)', 1n - 10n ** 38n, `-${'9'.repeat(38)}`],
    ['string', 1e21, '1e+21'],
    ['string', Uint8Array.of(255), '/w=='],
    ['date', '2024-02-29', new Date('2024-02-29')],
    ['date', new Date('1969-12-31T23:59:59Z'), new Date('1969-12-31')],
    ['date', '-000001-01-01', new Date('-000001-01-01T00:00Z')],
    ['timestamp', '2024-03-04 10:30+05:30', new Date('2024-03-04T05:00Z')],
    ['timestamp', Temporal.PlainDate.from('2024-03-04'), new Date('2024-03-04')],
    ['interval day to second', 'P1W', 'P7D'],
    ['array<short>', Uint8Array.of(1, 255), [1, 255]],
    ['array<int>', new Set([1]), [1]],
    ['map<string,int>', { a: 1 }, new Map([['a', 1]])],
    ['struct<a:int,b:int>', [1, 2], { a: 1, b: 2 }],
    ['struct<a:int,b:int>', Row({ b: 2, a: 1 }), { a: 1, b: 2 }],
    ['struct<a:int,b:int>', Row({ x: 1, y: 2 }), { a: 1, b: 2 }],
    ['struct<a:int,b:int>', { b: 2, other: () => {} }, { a: null, b: 2 }],
  ])('%s accepts %o', (type, value, expected) => {
    expect(readBack(type, value)).toEqual(expected);
  });

  test.each([
    ['boolean', 1, UNACCEPTABLE],
    ['int', '7', UNACCEPTABLE],
    ['int', 1.5, UNACCEPTABLE],
    ['int', NaN, UNACCEPTABLE],
    ['int', 2 ** 31, OUTSIDE],
    ['byte', 128n, OUTSIDE],
    ['long', 2 ** 53, OUTSIDE],
    ['long', 2n ** 63n, OUTSIDE],
    ['float', 1e39, OUTSIDE],
    ['double', 2n ** 53n + 1n, OUTSIDE],
    ['double', 'NaN', UNACCEPTABLE],
    ['decimal(4,2)', '99.995', OUTSIDE],
    ['decimal(4,2)', '1e999999999999', OUTSIDE],
    ['decimal(4,2)', '1,5', UNACCEPTABLE],
    ['decimal(4,2)', '', UNACCEPTABLE],
    ['string', { a: 1 }, UNACCEPTABLE],
    ['binary', 'AA==', UNACCEPTABLE],
    ['date', '2023-02-29', UNACCEPTABLE],
    ['date', 19000, UNACCEPTABLE],
    ['timestamp', '2024-03-04T24:00', UNACCEPTABLE],
    ['timestamp', '2024-03-04T10:00:00.1234567Z', OUTSIDE],
    ['timestamp', '+999999-01-01', OUTSIDE],
    ['interval day to second', 'P', UNACCEPTABLE],
    ['interval day to second', 'P999999999D', OUTSIDE],
    ['array<int>', 'abc', UNACCEPTABLE],
    ['map<string,int>', [1], UNACCEPTABLE],
    ['struct<a:int>', [1, 2], 'FIELD_STRUCT_LENGTH_MISMATCH'],
    ['void', 0, UNACCEPTABLE],
  ])('%s refuses %o with %s, or nulls it without verifySchema', (type, value, code) => {
    expect(thrownBy(() => frameOf(type, value))).toMatchObject({ code, row: 2, path: 'v', value });
    expect(readBack(type, value, { verifySchema: false })).toBe(null);
  });

  test.each([
    ['timestamp', '2024-03-04T10:30:00.123456000Z', 'UTC', '2024-03-04T10:30:00.123456Z'],
    ['timestamp', '2024-07-01T12:00', 'Europe/Paris', '2024-07-01T10:00Z'],
    ['timestamp', '2024-03-31T02:30', 'Europe/Paris', '2024-03-31T01:30Z'],
    ['timestamp', '2024-10-27T02:30', 'Europe/Paris', '2024-10-27T00:30Z'],
    ['timestamp', '2024-10-27T03:30', 'Europe/Paris', '2024-10-27T02:30Z'],
    ['timestamp_ntz', '2024-07-01T12:00', 'Europe/Paris', '2024-07-01T12:00Z'],
    ['timestamp_ntz', new Date('2024-07-01T12:00Z'), 'Europe/Paris', '2024-07-01T14:00Z'],
  ])('%s %s in %s is stored as %s', (type, value, timeZone, stored) => {
    expect(micros(type, value, { timeZone })).toBe(Temporal.Instant.from(stored).epochNanoseconds / 1000n);
  });

  test('the day of a Date is that of the time zone', () => {
    expect(readBack('date', new Date('2024-03-04T23:00Z'), { timeZone: 'Asia/Tokyo' })).toEqual(new Date('2024-03-05'));
  });

  test('an error has its row, path, type and value, and says what to do', () => {
    const rows = times(700, (i) => ({ items: [{ qty: 1 }, { qty: 2 }, { qty: i === 613 ? 3e9 : 3 }] }));
    const error = thrownBy(() => createDataFrame(rows, 'items array<struct<qty:int>>'));
    expect(error).toMatchObject({ row: 613, path: 'items[2].qty', expected: 'int', value: 3e9 });
    expect(error.message).toBe(
      "[VALUE_OUT_OF_BOUNDS] row 613, field items[2].qty: 3000000000 does not fit int (-2147483648 to 2147483647).\nAdd 'items.element.qty long' to schemaHints.",
    );
  });

  test('the error is for the first bad row, whichever column it is in', () => {
    const rows = [
      [1, 1],
      [1, 1],
      [1, 'x'],
      [() => {}, 1],
    ];
    expect(thrownBy(() => createDataFrame(rows, 'a int, b int'))).toMatchObject({ row: 2, path: 'b' });
  });

  describe('NOT NULL', () => {
    test.each([[null], [undefined], ['x']])('refuses %s even without verifySchema', (value) => {
      const error = thrownBy(() =>
        createDataFrame([{ a: 1 }, { a: value }], 'a int not null', { verifySchema: false }),
      );
      expect(error).toMatchObject({ code: 'FIELD_NOT_NULLABLE', row: 1, path: 'a' });
    });

    test('does not apply inside a struct that is null', () => {
      expect(readBack('struct<a:int not null>', null)).toBe(null);
    });
  });

  test('an extra key is refused on request', () => {
    const error = thrownBy(() => frameOf('struct<a:int>', { a: 1, z: 2 }, { extraFields: 'error' }));
    expect(error).toMatchObject({ code: 'UNEXPECTED_FIELD', row: 2, path: 'v.z', value: 2 });
  });

  test('a row that is dropped has no say in the schema', async () => {
    const options = { mode: 'DROPMALFORMED' };
    expect(createDataFrame([{ a: 1 }, { a: 'x', f() {} }], null, options).dtypes).toEqual([['a', 'bigint']]);
    const frame = await new Session().read.csv({ text: 'a,b\n1,2\nx,4,5\n6,7\n' }, options);
    expect(frame.column('a')).toEqual([1, 6]);
  });

  test.each([
    [{ a: 2, only: [1, () => {}] }, {}, 'FIELD_DATA_TYPE_UNACCEPTABLE', 'only[1]'],
    [{ only: 1, a: Symbol() }, {}, 'FIELD_DATA_TYPE_UNACCEPTABLE', 'a'],
    [{ a: 2, only: [[[1]]] }, { maxDepth: 3, verifySchema: false }, 'LIMIT_EXCEEDED', 'only[0][0]'],
  ])('a dropped row is blamed for its own fault, not for a field that it alone has: %#', (row, options, code, path) => {
    const frame = createDataFrame([...times(600, (a) => ({ a })), row], null, { mode: 'DROPMALFORMED', ...options });
    expect([frame.columns, frame.count()]).toEqual([['a'], 600]);
    expect(frame.rejects.samples).toMatchObject([{ code, path, row: 600, record: row }]);
  });

  test('rejects keeps the first 1,000, and onReject sees all once', () => {
    const seen = [];
    const rows = times(2500, (i) => ({ v: i % 2 ? () => {} : i < 2400 ? i : 0.5 }));
    const frame = createDataFrame(rows, null, { mode: 'DROPMALFORMED', onReject: ({ row }) => seen.push(row) });
    expect([frame.count(), frame.rejects.count, frame.rejects.samples.length]).toEqual([1250, 1250, 1000]);
    expect(seen).toEqual(times(1250, (i) => 2 * i + 1));
  });
});
