// What to write in place of the types of PostgreSQL, MySQL, DuckDB, BigQuery, pandas and TypeScript.

/** The words of other systems, after what to write instead. */
const INSTEAD = Object.entries({
  string:
    'bpchar category cidr citext clob enum guid inet longtext macaddr mediumtext nchar ntext nvarchar objectid str text tinytext uniqueidentifier utf8 uuid varchar2 varying xml',
  'string for its text, or a struct, an array or a map for its parts': 'json jsonb object',
  boolean: 'bit bool',
  'tinyint for 8 bits, or bigint for 8 bytes': 'int8',
  smallint: 'int16 int2 smallserial uint8 utinyint year',
  int: 'int32 int4 mediumint serial uint16 usmallint',
  bigint: 'bigserial int64 oid uint32 uinteger',
  'decimal(20,0)': 'ubigint uint64',
  'decimal(38,0), or string for more digits': 'hugeint int128 uhugeint',
  float: 'float16 float32 float4',
  double: 'float64 float8',
  'double, or bigint for whole numbers, or decimal(p,s) for exact ones': 'number',
  'decimal(19,4)': 'currency money smallmoney',
  'decimal(38,s), or string for more digits': 'bigdecimal bignumeric decimal128',
  binary: 'arraybuffer blob buffer bytea bytes longblob mediumblob tinyblob uint8array varbinary',
  'timestamp_ntz for a date and time without a zone, or timestamp for an instant': 'datetime datetime2 datetime64',
  timestamp: 'datetimeoffset instant timestamptz',
  'string, as a time has no offset': 'timetz',
  'interval day to second': 'duration timedelta timedelta64',
  'array<float>': 'halfvec vector',
  'array<T>, such as array<string>': 'list set',
  'map<K,V>, such as map<string,string>': 'dict hstore',
  'struct<a: T, b: U>, or map<K,V> if its keys are data': 'record row tuple',
  void: 'null undefined',
  'the type of its values, or declare the other fields in schemaHints and leave it out': 'any unknown',
});

/** Advice for a word in lower case that is a type elsewhere. */
export function adviseOnForeignType(word: string): string | undefined {
  const found = INSTEAD.find(([, words]) => words.split(' ').includes(word));
  return found && `In place of ${word}, write ${found[0]}.`;
}

const ADVICE_BY_SUFFIX = new Map([
  ['[', 'Write array<T> in place of T[].'],
  ['(', 'Leave the size out. Only decimal and time have one.'],
  ['|', 'A field has one type, and may be null unless it is NOT NULL.'],
  ['not', "NOT NULL follows the type of a field, as in 'id bigint not null'."],
  ['with', 'Write string, as a time has no offset.'],
  ['precision', 'Write double alone.'],
  ['unsigned', 'Write the next wider type, such as bigint for int unsigned.'],
]);

/** Advice for a token that follows a type elsewhere, as in `int[]` and `int(11)`. */
export const adviseOnSuffix = (token: string): string | undefined => ADVICE_BY_SUFFIX.get(token.toLowerCase());
