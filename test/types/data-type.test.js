import fc from 'fast-check';
import {
  ArrayType,
  BinaryType,
  BooleanType,
  ByteType,
  DataType,
  DateType,
  DayTimeIntervalType,
  DecimalType,
  DoubleType,
  FloatType,
  IntegerType,
  LongType,
  MapType,
  NullType,
  ShortType,
  StringType,
  StructField,
  StructType,
  TimestampNTZType,
  TimestampType,
} from 'rowforge';
import { describe, expect, test } from 'vitest';

describe('each type', () => {
  test.each([
    [NullType, [], 'void', 'void'],
    [BooleanType, [], 'boolean', 'boolean'],
    [ByteType, [], 'byte', 'tinyint'],
    [ShortType, [], 'short', 'smallint'],
    [IntegerType, [], 'integer', 'int'],
    [LongType, [], 'long', 'bigint'],
    [FloatType, [], 'float', 'float'],
    [DoubleType, [], 'double', 'double'],
    [DecimalType, [], 'decimal', 'decimal(10,0)'],
    [StringType, [], 'string', 'string'],
    [BinaryType, [], 'binary', 'binary'],
    [DateType, [], 'date', 'date'],
    [TimestampType, [], 'timestamp', 'timestamp'],
    [TimestampNTZType, [], 'timestamp_ntz', 'timestamp_ntz'],
    [DayTimeIntervalType, [], 'daytimeinterval', 'interval day to second'],
    [DayTimeIntervalType, [DayTimeIntervalType.HOUR], 'daytimeinterval', 'interval hour'],
    [ArrayType, [new LongType()], 'array', 'array<bigint>'],
    [MapType, [new StringType(), new IntegerType()], 'map', 'map<string,int>'],
    [StructType, [[new StructField('a', new IntegerType())]], 'struct', 'struct<a:int>'],
  ])('%o has its names, is immutable, and is read back from both of its forms', (Type, given, typeName, simple) => {
    const type = new Type(...given);
    expect([type.typeName(), type.simpleString(), String(type)]).toEqual([typeName, simple, simple]);
    expect(type).toBeInstanceOf(DataType);
    expect(Object.isFrozen(type)).toBe(true);
    for (const read of [
      DataType.fromDDL(simple),
      DataType.fromJson(type.json()),
      DataType.fromJson(type.jsonValue()),
    ]) {
      expect(read).toStrictEqual(type);
    }
    expect(JSON.stringify(type)).toBe(type.json());
  });

  test.each([
    () => new DecimalType(39),
    () => new DecimalType(5, 6),
    () => new DecimalType(1.5),
    () => new DayTimeIntervalType(2, 1),
    () => new ArrayType(StringType),
    () => new ArrayType(new StringType(), 'no'),
    () => new MapType(new StringType()),
    () => new StructField(1, new StringType()),
    () => new StructField('a', new StringType(), true, { when: new Date() }),
    () => new StructField('a', new StringType(), true, []),
    () => new StructType('a int'),
    () => new StructType([{ name: 'a' }]),
    () => DataType.fromDDL(7),
    () => DataType.fromJson('{'),
    () => DataType.fromJson({ type: 'udt' }),
    () => DataType.fromJson({ type: 'struct', fields: [null] }),
    () => DataType.fromJson({ type: 'array', elementType: 'long', containsNull: 1 }),
  ])('a wrong argument is refused: %s', (make) => {
    expect(make).toThrow(expect.objectContaining({ code: 'INVALID_ARGUMENT' }));
  });
});

describe('StructType', () => {
  test('add returns a new struct, from a field, a type or a datatype string', () => {
    const empty = new StructType();
    const schema = empty
      .add(new StructField('a', new StringType()))
      .add('b', new LongType(), false)
      .add('c d', 'array<int>', true, { comment: "it's" });
    expect(empty.fields).toEqual([]);
    expect(schema.fieldNames()).toEqual(['a', 'b', 'c d']);
    expect(schema.toDDL()).toBe("a STRING,b BIGINT NOT NULL,`c d` ARRAY<INT> COMMENT 'it\\'s'");
  });

  test('later changes to the fields or the metadata that it was given do not reach it', () => {
    const metadata = { tags: ['x'] };
    const fields = [new StructField('a', new StringType(), true, metadata)];
    const schema = new StructType(fields);
    fields.pop();
    metadata.tags.push('y');
    expect(schema.fields[0].metadata).toEqual({ tags: ['x'] });
    expect(() => schema.fields.pop()).toThrow(TypeError);
    expect(() => schema.fields[0].metadata.tags.pop()).toThrow(TypeError);
  });

  test('equality counts names, order, nullability and metadata, but not the order of metadata', () => {
    const schema = (metadata) => new StructType().add('a', 'int', true, metadata).add('b', 'int');
    expect(schema({ x: 1, y: 2 }).equals(schema({ y: 2, x: 1 }))).toBe(true);
    expect(schema({ x: 1 }).fields[0].equals(schema().fields[0])).toBe(false);
    for (const other of ['b int, a int', 'a int not null, b int', "a int comment '', b int", 'A int, b int']) {
      expect(schema().equals(DataType.fromDDL(other))).toBe(false);
    }
    expect(schema().equals('a int, b int')).toBe(false);
  });

  test('treeString stops at a given depth, and escapes control characters', () => {
    const schema = DataType.fromDDL('`a\x1b` array<struct<b: int>>');
    expect(schema.treeString(2)).toBe(
      'root\n |-- a\\u001b: array (nullable = true)\n |    |-- element: struct (containsNull = true)\n',
    );
  });

  test('any schema survives its DDL and its JSON', () => {
    const text = fc.oneof(
      fc.string({ unit: 'binary', maxLength: 4 }),
      fc.string({ unit: fc.constantFrom(...'`\'"\\u0n-/*, ') }),
      fc.constantFrom('__proto__', 'interval', 'not'),
    );
    const { struct } = fc.letrec((tie) => ({
      type: fc.oneof(
        { maxDepth: 3 },
        fc
          .constantFrom('void', 'date', 'decimal(9,3)', 'interval hour to second')
          .map((name) => DataType.fromDDL(name)),
        tie('type').map((element) => new ArrayType(element)),
        fc.tuple(tie('type'), tie('type')).map((parts) => new MapType(...parts)),
        tie('struct'),
      ),
      struct: fc
        .array(fc.tuple(text, tie('type'), fc.boolean(), fc.option(fc.record({ comment: text }))), { maxLength: 3 })
        .map((fields) => new StructType(fields.map((parts) => new StructField(...parts)))),
    }));
    const survives = (schema) => {
      expect(DataType.fromDDL(schema.toDDL())).toStrictEqual(schema);
      expect(DataType.fromJson(schema.json())).toStrictEqual(schema);
    };
    fc.assert(fc.property(struct, survives), { seed: 1, numRuns: 300 });
  });
});
