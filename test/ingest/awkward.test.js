import { spawnSync } from 'node:child_process';
import { createDataFrame, LongType, RowforgeError, StructField, StructType } from 'rowforge';
import { afterEach, expect, test } from 'vitest';
import { eachLoop, thrownBy, times } from './loops.js';

const PLAIN = times(4, (a) => ({ a, s: 'x' }));
const after = (row, schema, options) => createDataFrame([...PLAIN, row, ...PLAIN], schema, options);
const fifth = (...given) => after(...given).toObjects()[4];

afterEach(() => expect(createDataFrame(PLAIN).toObjects()).toEqual(PLAIN));

eachLoop(() => {
  test.each([[null], ['a long, s string']])('a getter that throws is named, and costs its row alone (%s)', (schema) => {
    const cause = new Error('boom');
    const row = {
      a: 1,
      get s() {
        throw cause;
      },
    };
    expect(thrownBy(() => after(row, schema))).toMatchObject({ name: 'RowforgeError', row: 4, path: 's', cause });
    expect(after(row, schema, { mode: 'DROPMALFORMED' }).toObjects()).toEqual([...PLAIN, ...PLAIN]);
  });

  test('a getter that changes its answer gives one of its answers, or an error', () => {
    for (const answers of [
      [1, 2],
      [1, 'x'],
      ['x', 1],
      [0.5, {}],
      [{}, 1],
    ]) {
      let calls = 0;
      const rows = [
        ...PLAIN,
        {
          get a() {
            return answers[calls++ % 2];
          },
          s: 'x',
        },
        ...PLAIN,
        { a: 0.25, s: 'x' },
      ];
      let outcome;
      try {
        outcome = createDataFrame(rows).toObjects()[4].a;
      } catch (error) {
        outcome = error;
      }
      expect(outcome instanceof RowforgeError || answers.map(String).includes(String(outcome))).toBe(true);
    }
  });

  test('a getter may call the library, even when that fails', () => {
    const row = {
      get a() {
        return (
          createDataFrame(times(3000, (i) => [i, 'inner'])).count() +
          thrownBy(() => createDataFrame([[1.5]], 'n int')).row
        );
      },
      s: 'outer',
    };
    expect(after(row).toObjects()).toEqual([...PLAIN, { a: 3000, s: 'outer' }, ...PLAIN]);
  });

  test('a getter that shortens the input does not disturb the rows before it', () => {
    const rows = [
      ...PLAIN,
      {
        get a() {
          rows.length = 5;
          return 9;
        },
        s: 'x',
      },
      ...PLAIN,
    ];
    expect(createDataFrame(rows).toObjects().slice(0, 5)).toEqual([...PLAIN, { a: 9, s: 'x' }]);
  });

  test.each([
    ['a Proxy', new Proxy({ a: 7, s: 'y' }, {})],
    ['a frozen object', Object.freeze({ a: 7, s: 'y' })],
    ['an object without a prototype', Object.assign(Object.create(null), { a: 7, s: 'y' })],
    ['an object with inherited keys', Object.assign(Object.create({ inherited: 1 }), { a: 7, s: 'y' })],
    ['an object with a symbol key', { a: 7, s: 'y', [Symbol('hidden')]: 1 }],
  ])('%s is a record like any other', (_, row) => {
    expect(fifth(row)).toEqual({ a: 7, s: 'y' });
  });

  test('an inherited key is not taken for an own one', () => {
    expect(fifth(Object.assign(Object.create({ s: 'y' }), { a: 7 }))).toEqual({ a: 7, s: null });
  });

  test('a new key is seen beside a known one that is not enumerable', () => {
    expect(fifth(Object.defineProperty({ a: 7, z: 1 }, 's', { value: 'y' }))).toEqual({ a: 7, s: null, z: 1 });
  });

  test('getters of a class are read under a declared schema, and are not lost without one', () => {
    class Account {
      #a = 7;
      get a() {
        return this.#a;
      }
    }
    expect(
      createDataFrame(
        times(4, () => new Account()),
        'a int',
      ).column('a'),
    ).toEqual([7, 7, 7, 7]);
    expect(thrownBy(() => createDataFrame([new Account()])).message).toContain('getters but no keys');
  });

  const revoked = Proxy.revocable({}, {});
  revoked.revoke();
  const detached = new Float32Array(4);
  structuredClone(detached.buffer, { transfer: [detached.buffer] });
  const loop = { name: 'loop' };
  Object.assign(loop, { left: loop, right: loop });
  const list = [];
  list.push(list, list);
  const endless = { toJSON: () => ({ toJSON: endless.toJSON }) };

  test.each([
    ['a revoked Proxy', revoked.proxy, /threw/],
    [
      'a Proxy whose trap throws',
      new Proxy(
        {},
        {
          ownKeys() {
            throw revoked.proxy;
          },
        },
      ),
      /threw/,
    ],
    [
      'a Proxy that lies about a length',
      new Proxy([], { get: (array, key) => (key === 'length' ? -1 : array[key]) }),
      /length/,
    ],
    ['a detached array', detached, /detached/],
    ['a detached buffer', detached.buffer, /detached/],
    ['a cycle of objects', loop, /contains itself/],
    ['a cycle of arrays', list, /contains itself/],
    ['a toJSON without end', endless, /maxDepth/],
  ])('%s is a clear error', (_, value, message) => {
    for (const before of [null, [1], 'text']) {
      const rows = [...times(4, () => ({ v: before })), { v: value }];
      const error = thrownBy(() => createDataFrame(rows, null, { conflicts: 'string' }));
      expect([error instanceof RowforgeError, error.row, error.message]).toEqual([
        true,
        4,
        expect.stringMatching(message),
      ]);
    }
  });

  test('an object that is used twice is no cycle', () => {
    const shared = { n: 1 };
    expect(createDataFrame([{ p: shared, q: [shared, shared] }]).toObjects()).toEqual([
      { p: shared, q: [shared, shared] },
    ]);
  });

  test('holes are nulls', () => {
    const holes = Object.assign(new Array(3), { 1: 5 });
    expect(createDataFrame(times(3, () => ({ holes }))).column('holes')[2]).toEqual([null, 5, null]);
    expect(createDataFrame(Object.assign(new Array(3), { 1: { a: 1 } })).column('a')).toEqual([null, 1, null]);
  });

  const KEYS = [
    '"',
    "'",
    '\\',
    '`',
    '\u2028',
    '\n',
    '*/',
    '</script>',
    '"];globalThis.ran=1;//',
    '',
    '__proto__',
    'constructor',
    'toString',
    'toJSON',
    'then',
    '0',
  ];

  test.each([[null], [new StructType(KEYS.map((key) => new StructField(key, new LongType())))]])(
    'keys are only data',
    (schema) => {
      const full = (n) => Object.fromEntries(KEYS.map((key, at) => [key, n + at]));
      const rows = createDataFrame([...times(5, full), {}], schema).collect();
      expect(KEYS.map((key) => rows[4].get(key))).toEqual(KEYS.map((_, at) => 4 + at));
      expect([...rows[5]]).toEqual(KEYS.map(() => null));
      expect(globalThis.ran).toBeUndefined();
    },
  );

  test('memory may grow in the middle of a row', () => {
    const long = 'é'.repeat(2 ** 23);
    const rows = [...times(3, () => ({ a: 'x', xs: [1], z: 1 })), { a: long, xs: times(2 ** 18, (i) => i), z: 2 }];
    const { a, xs, z } = createDataFrame(rows).toObjects()[3];
    expect([a === long, xs.at(-1), z]).toEqual([true, 2 ** 18 - 1, 2]);
  });
});

test('an iterator that throws midway gives an error with its row', () => {
  function* rows() {
    yield* PLAIN;
    throw new Error('lost the connection');
  }
  expect(thrownBy(() => createDataFrame(rows()))).toMatchObject({ code: 'SOURCE_FAILED', row: 4 });
});

test('where code cannot be generated, the result is the same', () => {
  const script = `import { createDataFrame } from 'rowforge';
    const rows = Array.from({ length: 50000 }, (_, n) => ({ n, s: 'é' + n, p: { xs: [n] } }));
    process.exitCode = JSON.stringify(createDataFrame(rows, null, { fieldOrder: 'source' }).toObjects()) === JSON.stringify(rows) ? 0 : 1;`;
  const run = spawnSync(process.execPath, [
    '--disallow-code-generation-from-strings',
    '--input-type=module',
    '-e',
    script,
  ]);
  expect([run.status, String(run.stderr)]).toEqual([0, '']);
});

eachLoop(() => {
  /** Enough rows of shuffled keys for a generated loop that expects no order. */
  const shuffled = () => times(1500, (i) => (i % 2 ? { a: i, b: 'x' } : { b: 'y', a: i }));

  test('keys that are years may be added, left out or inherited, beside many columns of short text', () => {
    const usual = () => Object.fromEntries([['name', 'x'], ...times(30, (n) => [1990 + n, `${n}`])]);
    const { 1995: _, ...fewer } = usual();
    const odd = [{ ...usual(), 1800: 'early' }, { ...usual(), late: 'key' }, fewer, { ...fewer, 2100: 'instead' }];
    const rows = [...times(1500, usual), ...odd, Object.assign(Object.create({ 1995: 'inherited' }), fewer)];
    const withoutNulls = (row) => Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null));
    const frame = createDataFrame(rows, undefined, { onWarning() {} });
    expect(frame.toObjects().slice(1499).map(withoutNulls)).toEqual([usual(), ...odd, fewer]);
  });

  test('a toJSON of its own counts in an object among many layouts', () => {
    const frame = createDataFrame([...shuffled(), { b: 'unseen', toJSON: () => ({ a: -1 }) }, ...shuffled()]);
    expect([frame.columns, frame.toObjects()[1500]]).toEqual([['a', 'b'], { a: -1, b: null }]);
  });

  test('a declared field that is not enumerable is read in an object among many layouts', () => {
    const hidden = Object.defineProperty({ a: 1 }, 'b', { value: 'hidden' });
    expect(
      createDataFrame([...shuffled(), hidden], 'a long, b string')
        .column('b')
        .at(-1),
    ).toBe('hidden');
  });

  test('a column of short codes takes any other string among them', () => {
    const odd = ['', 'é', 'Ā', '12345678', '123456789', '🦊', 'x'.repeat(2000), null, '\0'];
    const texts = times(20_000, (i) => (i > 300 && i % 7 === 0 ? odd[(i / 7) % odd.length] : `c${i % 90}`));
    expect(createDataFrame(texts.map((v) => ({ v }))).column('v')).toEqual(texts);
  });
});
