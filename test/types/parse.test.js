import fc from 'fast-check';
import { createDataFrame, DataType, RowforgeError } from 'rowforge';
import { expect, test } from 'vitest';

// test/oracle compares several hundred more strings with PySpark.

test.each([
  ['a: strng', "found 'strng' at position 3", 'Did you mean string?'],
  ['a int, b array<itn>', "found 'itn' at position 15", 'Did you mean int?'],
  ['a BOOL', 'position 2', 'write boolean.'],
  ['timestmap', 'position 0', 'Did you mean timestamp?'],
  ['a constructor', 'position 2', 'The types are string, int'],
  ['a boolea', 'position 2', 'Did you mean boolean?'],
  ['a int b int', "found 'b' at position 6", "expected ',' or the end"],
  ['array<int', 'found the end at position 9', "expected '>'"],
  ['decimal(39,2)', 'position 8', 'a precision from 1 to 38'],
  ['a int, `b int', 'position 7', 'never closed'],
  ['unit-price int', 'position 4', 'backticks'],
  ['a \x1b[2J', 'position 2', '\\u001b'],
])('%j is refused with its position', (text, where, hint) => {
  expect(() => DataType.fromDDL(text)).toThrow(expect.objectContaining({ code: 'PARSE_SYNTAX_ERROR' }));
  expect(() => DataType.fromDDL(text)).toThrow(where);
  expect(() => DataType.fromDDL(text)).toThrow(hint);
});

test.each([
  ['uuid', 'In place of uuid, write string.'],
  ['a vector(3)', 'write array<float>.'],
  ["a ENUM('x', 'y')", 'write string.'],
  ['a jsonb', 'write string for its text, or a struct'],
  ['a datetime64[ns]', 'write timestamp_ntz'],
  ['a array<Int64>', 'write bigint.'],
  ['a: number', 'write double'],
  ['a money', 'write decimal(19,4).'],
  ['int[]', 'Write array<T>'],
  ['a array<int[]>', 'Write array<T>'],
  ['a int(11)', 'Leave the size out.'],
  ['a: string | null', 'may be null unless'],
  ['double precision', 'Write double alone.'],
  ['a int unsigned', 'the next wider type'],
  ['a timestamp with time zone', 'Write timestamp,'],
  ['time with time zone', 'Write string'],
  ['a interval', 'Write interval day to second.'],
  ['a struct(b int)', 'Write struct<a: T, b: U>.'],
])('%j says what to write instead', (text, advice) => {
  expect(() => DataType.fromDDL(text)).toThrow(advice);
});

test('a suggestion is a near match or none', () => {
  expect(() => DataType.fromDDL('a point')).toThrow('The types are');
  const df = createDataFrame([{ customer_id: 1, x: 2 }]);
  for (const name of ['customerId', 'cust']) expect(() => df.select(name)).toThrow("Did you mean 'customer_id'?");
  for (const name of ['price', 'y', '']) expect(() => df.select(name)).toThrow(/there is no column '\w*'.$/);
});

const nested = (depth) => `${'array<'.repeat(depth)}int${'>'.repeat(depth)}`;

test.each([
  ['maxDepth', 3, nested(3), nested(4)],
  ['maxFields', 3, 'a struct<b int, c int>', 'a struct<b int, c int>, d int'],
  ['maxSchemaLength', 5, 'a int', 'ab int'],
])('%s allows up to its value, and is named beyond it', (limit, value, most, tooMuch) => {
  expect(DataType.fromDDL(most, { [limit]: value })).toBeInstanceOf(DataType);
  expect(() => DataType.fromDDL(tooMuch, { [limit]: value })).toThrow(new RegExp(`LIMIT_EXCEEDED.*${limit}`));
  if (limit === 'maxSchemaLength') return;
  expect(DataType.fromJson(DataType.fromDDL(most).json(), { [limit]: value })).toBeInstanceOf(DataType);
  expect(() => DataType.fromJson(DataType.fromDDL(tooMuch).json(), { [limit]: value })).toThrow(limit);
});

// A parser that took quadratic time or recursed on these would never finish, or overflow the stack.
test.each(['array<', 'a struct<', '/**/', '/*', '--\n', ' ', '`', "'\\", 'x', '1', 'a int,'])(
  'a million characters of %j get a RowforgeError',
  (piece) => {
    expect(() => DataType.fromDDL(`${piece.repeat(1e6 / piece.length)}!`)).toThrow(RowforgeError);
  },
);

test('any sequence of tokens gives a type or a RowforgeError', () => {
  const token = fc.constantFrom(
    ...'a int array map struct decimal interval day to not null comment < > ( ) , : ` \' " 9 \\ /* */ é'.split(' '),
    ' ',
  );
  const parses = (text) => {
    try {
      return DataType.fromDDL(text) instanceof DataType;
    } catch (error) {
      return error instanceof RowforgeError;
    }
  };
  fc.assert(
    fc.property(fc.array(token), fc.constantFrom('', ' '), (tokens, gap) => parses(tokens.join(gap))),
    { seed: 1, numRuns: 2000 },
  );
});
