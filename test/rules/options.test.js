// `checks`, `unique` and `aliases`, and what is reported of a bad row.
import { createDataFrame, Session } from 'rowforge';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { thrownBy, times } from '../ingest/loops.js';
import { bytesOf, Customer, csvOf, DROP, faultsOf, plain } from './fixtures.js';

const spark = new Session({ onWarning() {} });
const VIOLATION = 'CHECK_CONSTRAINT_VIOLATION';

describe.each([
  ['the kernels', Customer],
  ['the validator', Customer.refine(() => true)],
])('an upload that %s judges', (_, schema) => {
  const text =
    'ID,E-mail Address,plan,seats\n1,a@b.co,pro,9\n0,nope,gold,x\n1,"c@example.org",free,6\n\n2,a@b.co,pro,1\n3,d@b.co,free,\n4,e@b.co,free,5';
  const options = {
    schema,
    checks: { free_is_small: "plan <> 'free' or seats <= 5", not_us: (row) => !row.email.endsWith('@example.org') },
    unique: ['id', ['email', 'plan']],
    aliases: { email: ['E-mail Address'] },
  };

  test('has every fault of each row, with its line, its column and its value', async () => {
    const df = await spark.read.csv(bytesOf(text), { ...options, ...DROP });
    expect(plain(df).map(({ id }) => id)).toEqual([1, 4]);
    const faults = df.rejects.samples.flatMap(({ errors }) => errors);
    expect(faults.map(({ line, column, code, path, rule, value }) => [line, column, code, path, rule, value])).toEqual([
      [3, 'ID', VIOLATION, 'id', 'minimum', 0],
      [3, 'E-mail Address', VIOLATION, 'email', 'format', 'nope'],
      [3, 'plan', VIOLATION, 'plan', 'enum', 'gold'],
      [3, 'seats', 'FIELD_DATA_TYPE_UNACCEPTABLE', 'seats', undefined, 'x'],
      [4, 'ID', 'DUPLICATE_KEY', 'id', undefined, 1],
      [4, undefined, VIOLATION, undefined, 'free_is_small', { plan: 'free', seats: 6 }],
      [4, undefined, VIOLATION, undefined, 'not_us', { id: 1, email: 'c@example.org', plan: 'free', seats: 6 }],
      [6, undefined, 'DUPLICATE_KEY', undefined, 'email, plan', { email: 'a@b.co', plan: 'pro' }],
      [7, 'seats', 'FIELD_NOT_NULLABLE', 'seats', undefined, null],
    ]);
    expect(faults[4].message).toBe('1 is also the id of line 2, row 0.');
    expect(df.rejects.samples[0]).toMatchObject({
      code: VIOLATION,
      row: 1,
      line: 3,
      path: 'id',
      record: '0,nope,gold,x',
    });
    expect(df.rejects.counts).toHaveLength(9);
    expect(df.rejects.counts).toContainEqual({ code: VIOLATION, rule: 'not_us', count: 1 });
  });

  test('stops at the first under FAILFAST, with a remedy', async () => {
    const error = await spark.read.csv(bytesOf(text), options).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: VIOLATION, line: 3, remedies: [{ options: DROP }] });
    expect(error.errors).toHaveLength(4);
  });
});

describe('rejects', () => {
  test('have every fault of type without any rule, and JSON can write them', () => {
    const { rejects } = createDataFrame([{ a: 'x', b: 2n ** 70n }, { a: 'y' }], 'a int, b long not null', DROP);
    expect(JSON.parse(JSON.stringify(rejects.samples[0].errors))).toMatchObject([
      { path: 'a', column: 'a', value: 'x' },
      { code: 'VALUE_OUT_OF_BOUNDS', value: String(2n ** 70n) },
    ]);
    expect(rejects.counts).toEqual([
      { code: 'FIELD_DATA_TYPE_UNACCEPTABLE', path: 'a', count: 2 },
      { code: 'VALUE_OUT_OF_BOUNDS', path: 'b', count: 1 },
      { code: 'FIELD_NOT_NULLABLE', path: 'b', count: 1 },
    ]);
    expect(createDataFrame([{ a: 1 }]).rejects.counts).toEqual([]);
  });

  test('are counted past the samples and across batches, and onReject sees each', () => {
    const rows = times(40_000, (n) => ({ n: n % 2 ? n : 'x' }));
    const schema = z.object({ n: z.int().max(0) });
    const { rejects } = createDataFrame(rows, schema, DROP);
    expect([rejects.count, rejects.samples.map(({ row }) => row), rejects.counts.map(({ count }) => count)]).toEqual([
      40_000,
      times(1000, (n) => n),
      [20_000, 20_000],
    ]);
    const seen = [];
    createDataFrame(rows.slice(0, 1500), schema, { ...DROP, onReject: ({ errors }) => seen.push(errors[0].value) });
    expect(seen).toEqual(rows.slice(0, 1500).map(({ n }) => n));
  });

  test('have a bounded number of counts, however many keys are unknown', () => {
    const { counts } = createDataFrame(
      times(3000, (n) => ({ a: 1, [`k${n}`]: 1 })),
      'a int',
      { extraFields: 'error', ...DROP },
    ).rejects;
    expect([counts.length, counts.at(-1)]).toEqual([1001, { code: 'UNEXPECTED_FIELD', count: 2000 }]);
  });

  test('of a record that is not well formed have that fault alone', async () => {
    for (const schema of [Customer, Customer.refine(() => true)]) {
      const df = await spark.read.json(
        bytesOf('{"id":0,"email":x}\n[1]\n{"id":1,"email":"a@b.co","plan":"pro","seats":1}'),
        { schema, checks: { set: 'id is not null' }, ...DROP },
      );
      expect([df.count(), faultsOf(df).map(([row, code]) => [row, code])]).toEqual([
        1,
        [
          [0, 'MALFORMED_RECORD'],
          [1, 'FIELD_DATA_TYPE_UNACCEPTABLE'],
        ],
      ]);
    }
  });
});

describe('checks', () => {
  test('null passes, under an inferred schema too', () => {
    const checks = { positive: 'n > 0', small: ({ n }) => (n === null ? null : n < 5) };
    const df = createDataFrame([{ n: 1 }, { n: null }, { n: -1 }, { n: 7.5 }], null, { checks, ...DROP });
    expect([plain(df), faultsOf(df)]).toEqual([
      [{ n: 1 }, { n: null }],
      [
        [2, VIOLATION, 'n', 'positive', -1],
        [3, VIOLATION, undefined, 'small', 7.5],
      ],
    ]);
  });

  test('a function sees each row once, though inference reads it twice', async () => {
    const rows = times(40_000, (n) => ({ n: n < 39_999 ? n : 0.5 }));
    let calls = 0;
    const options = { checks: { count: () => ++calls }, unique: 'n' };
    await spark.read.json(bytesOf(rows.map((row) => JSON.stringify(row)).join('\n')), options);
    expect([createDataFrame(rows, null, options).count(), calls]).toEqual([40_000, 80_000]);
  });

  test('a value of the wrong type fails no check', () => {
    const checks = {
      set: 'n is not null',
      byFunction: ({ n }) => n !== null,
      throws: ({ n }) => n.toFixed(),
      other: 'm > 0',
    };
    expect(
      faultsOf(createDataFrame([{ n: 'x', m: 0 }], 'n int not null, m int', { checks, ...DROP })).map(
        ([, , path, rule]) => [path, rule],
      ),
    ).toEqual([
      ['n', undefined],
      ['m', 'other'],
    ]);
  });

  test('PERMISSIVE keeps no row that fails one', async () => {
    const options = {
      schema: 'a int, b int, _corrupt_record string',
      checks: { a: 'a > 0', either: 'a is not null or b > 0', order: 'a <= b' },
      mode: 'PERMISSIVE',
    };
    const df = await spark.read.json(
      bytesOf('{"a":-1,"b":1}\n{"a":-1,"b":0}\n{"a":2,"b":1}\n{"a":1,"b":1}\n{"a":1,"b":"x"}'),
      options,
    );
    expect(plain(df)).toEqual([
      { a: null, b: 1, _corrupt_record: '{"a":-1,"b":1}' },
      { a: 1, b: 1, _corrupt_record: null },
      { a: 1, b: null, _corrupt_record: '{"a":1,"b":"x"}' },
    ]);
  });

  test('what is rescued stays with its row, and is never a value that a check reads', () => {
    const df = createDataFrame([{ n: -1, x: 1 }, { n: 'a' }, { n: 2, m: 'b' }, { n: 1, x: 3 }], 'n int, m int', {
      checks: { n: 'n > 0' },
      rescuedDataColumn: 'rest',
      ...DROP,
    });
    expect(plain(df)).toEqual([
      { n: 2, m: null, rest: '{"m":"b"}' },
      { n: 1, m: null, rest: '{"x":3}' },
    ]);
  });

  test('a wrong one is refused by name, even with no rows', () => {
    expect(thrownBy(() => createDataFrame([], 'n int', { checks: { c: 'm > 0' } })).message).toMatch(
      /UNRESOLVED_COLUMN.*check 'c'/s,
    );
    expect(thrownBy(() => createDataFrame([], 'n int', { checks: ['n > 0'] })).code).toBe('INVALID_OPTION');
    expect(thrownBy(() => createDataFrame([[1]], 'n int', { checks: { c: async () => false } })).message).toMatch(
      /check c must be synchronous/,
    );
    expect(
      thrownBy(() => createDataFrame([[1], [null]], 'n int', { checks: { c: ({ n }) => n.toFixed() } })),
    ).toMatchObject({ code: 'FAILED_EXECUTE_UDF', row: 1 });
  });

  test('they use the names of a list', async () => {
    const options = { checks: { c: 'n > 0' }, ...DROP };
    expect(plain(createDataFrame([[1], [0]], ['n'], options))).toEqual([{ n: 1 }]);
    expect(plain(await spark.read.csv(bytesOf('1\n0'), { schema: ['n'], header: false, ...options }))).toEqual([
      { n: 1 },
    ]);
  });
});

describe('unique', () => {
  test('keeps the first good row of a key, in every mode', () => {
    for (const mode of ['DROPMALFORMED', 'PERMISSIVE']) {
      const df = createDataFrame(
        [
          [1, 'x'],
          [1, 2],
          [1, 3],
          [null, 4],
          [null, 5],
        ],
        'id int, n int not null',
        { unique: ['id'], mode },
      );
      expect(plain(df).map(({ n }) => n)).toEqual([2, 4, 5]);
    }
  });

  test('holds across batches, and names the line of a row that follows one of many lines', async () => {
    const text = `id,note\n${times(50_000, (n) => `${n},"a\nb"`).join('\n')}\n30000,c`;
    const { rejects } = await spark.read.csv(bytesOf(text), { unique: ['id'], ...DROP });
    expect(rejects.samples.map(({ errors }) => errors[0].message)).toEqual([
      '30000 is also the id of line 60002, row 30000.',
    ]);
  });

  test('its memory is limited', () => {
    const rows = times(20_000, (id) => ({ id }));
    const error = thrownBy(() => createDataFrame(rows, null, { unique: ['id'], maxUniqueBytes: 100_000 }));
    expect(error.message).toMatch(/LIMIT_EXCEEDED.*maxUniqueBytes/);
    expect(createDataFrame(rows, null, { unique: ['id'], ...error.remedies[0].options }).count()).toBe(20_000);
  });

  test('a wrong key is refused', () => {
    const codes = [['di'], ['tags'], [[]], [1]].map(
      (unique) => thrownBy(() => createDataFrame([], 'id int, tags array<int>', { unique })).code,
    );
    expect(codes).toEqual(['UNRESOLVED_COLUMN', 'INVALID_OPTION', 'INVALID_OPTION', 'INVALID_OPTION']);
  });
});

describe('aliases', () => {
  const aliases = { email: ['E-mail', 'mail'] };

  test.each([
    ['inference'],
    ['a declared schema', 'id long, email string'],
    ['the kernels', z.object({ id: z.int(), email: z.string() })],
    ['a validator', z.object({ id: z.int(), email: z.string().trim() })],
  ])('name a key or a column, under %s', async (_, schema) => {
    const rows = [
      { id: 1, mail: 'a' },
      { id: 2, 'E-mail': 'bad' },
      { id: 3, email: 'c' },
    ];
    const options = { aliases, checks: { c: "email <> 'bad'" }, ...DROP };
    const frames = [
      createDataFrame(rows, schema, options),
      await spark.read.rows(rows, { schema, ...options }),
      await spark.read.json(bytesOf(JSON.stringify(rows)), { schema, ...options }),
    ];
    const columns = createDataFrame(
      [
        [1, 'a'],
        [2, 'bad'],
        [3, 'c'],
      ],
      ['id', 'E-mail'],
    );
    frames.push(
      createDataFrame(columns, schema, options),
      await spark.read.csv(bytesOf(await csvOf(columns)), { schema, ...options }),
    );
    for (const df of frames) {
      expect([plain(df), df.warnings]).toEqual([
        [
          { id: 1, email: 'a' },
          { id: 3, email: 'c' },
        ],
        [],
      ]);
      expect(df.rejects.samples[0].errors).toMatchObject([{ path: 'email', column: 'E-mail' }]);
    }
    expect(frames[0].rejects.samples[0].record).toBe(rows[1]);
  });

  test('a value under a second name of its field is reported', async () => {
    const options = { schema: 'email string', aliases };
    const frames = [
      spark.createDataFrame([{ mail: 'b', email: 'a' }], options.schema, { aliases }),
      await spark.read.csv(bytesOf('mail,email\nb,a'), options),
      await spark.read.json(bytesOf('{"mail":"b","email":"a"}'), options),
    ];
    for (const df of frames) expect([plain(df), df.warnings.length]).toEqual([[{ email: 'a' }], 1]);
  });

  test('nothing is matched by position unasked', async () => {
    for (const options of [
      { schema: z.object({ id: z.int(), email: z.string() }) },
      { schema: 'id long, email string', aliases },
    ]) {
      for (const text of ['id,phone\n1,a', 'x,y\n1,a']) {
        const error = await spark.read.csv(bytesOf(text), options).catch((thrown) => thrown);
        expect(error.code).toBe('AMBIGUOUS_COLUMN_NAMES');
        expect(plain(await spark.read.csv(bytesOf(text), { ...options, byPosition: true }))).toEqual([
          { id: 1, email: 'a' },
        ]);
      }
      expect(() =>
        createDataFrame(createDataFrame([[1, 'a']], ['x', 'y']), options.schema, { aliases: options.aliases }),
      ).toThrow('AMBIGUOUS_COLUMN_NAMES');
    }
  });

  test('a header that lacks one name offers an alias', async () => {
    const schema = z.object({ id: z.int(), email: z.string() });
    for (const text of ['id,E-mail\n1,a', 'E-mail,id\na,1']) {
      const { remedies } = await spark.read.csv({ text }, { schema }).catch((thrown) => thrown);
      expect(plain(await spark.read.csv({ text }, { schema, ...remedies[0].options }))).toEqual([
        { id: 1, email: 'a' },
      ]);
    }
  });

  test('one that is unclear is refused', () => {
    const codes = [{ mail: 'x' }, { email: 'ID' }, { email: 1 }].map(
      (aliases) => thrownBy(() => createDataFrame([], 'id int, email string', { aliases })).code,
    );
    expect(codes).toEqual(['UNRESOLVED_COLUMN', 'INVALID_OPTION', 'INVALID_OPTION']);
  });
});
