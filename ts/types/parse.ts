import { type Limits, limitExceeded } from '../limits.js';
import {
  type AnyType,
  ArrayType,
  BinaryType,
  BooleanType,
  ByteType,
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
} from './data-type.js';
import { nearest } from './nearest.js';
import { INTERVAL_UNITS } from './spell.js';
import { Tokens } from './tokens.js';

/** Spark's types that have no counterpart here. */
const UNSUPPORTED = /^(char|character|varchar|variant|time|geometry|geography)$/i;

/** Parses a datatype string: one type, or a list of fields. Static row types follow the same grammar (frame/static). */
export function parseDataType(text: string, limits: Limits): AnyType {
  if (text.length > limits.maxSchemaLength) throw limitExceeded('maxSchemaLength', limits);
  const tokens = new Tokens(text);
  let fieldCount = 0;

  const refuse = (words: RegExp): void => {
    if (!words.test(tokens.token)) return;
    throw tokens.fault(`there is no support for ${tokens.token}`, 'Declare a plain string.', 'UNSUPPORTED_DATATYPE');
  };

  const decimal = (): AnyType => {
    if (!tokens.accept('(')) return new DecimalType();
    const precision = integer('a precision', 1, 38);
    const scale = tokens.accept(',') ? integer('a scale', 0, precision) : 0;
    tokens.expect(')');
    return new DecimalType(precision, scale);
  };

  const integer = (name: string, least: number, most: number): number => {
    const value = /^\d+$/.test(tokens.token) ? Number(tokens.token) : -1;
    if (value < least || value > most) throw tokens.unexpected(`${name} from ${least} to ${most}`);
    tokens.next();
    return value;
  };

  const unit = (least: number): number => {
    const units = INTERVAL_UNITS.slice(least);
    const index = units.findIndex((name) => tokens.accept(name));
    if (index < 0) throw tokens.unexpected(units.join(' or '));
    return least + index;
  };

  const angled = (inside: () => AnyType): AnyType => {
    tokens.expect('<');
    const type = inside();
    tokens.expect('>');
    return type;
  };

  const keywords: Readonly<Record<string, (depth: number) => AnyType>> = {
    string: () => {
      refuse(/^collate$/i);
      return new StringType();
    },
    int: () => new IntegerType(),
    integer: () => new IntegerType(),
    long: () => new LongType(),
    bigint: () => new LongType(),
    double: () => new DoubleType(),
    float: () => new FloatType(),
    real: () => new FloatType(),
    boolean: () => new BooleanType(),
    byte: () => new ByteType(),
    tinyint: () => new ByteType(),
    short: () => new ShortType(),
    smallint: () => new ShortType(),
    binary: () => new BinaryType(),
    date: () => new DateType(),
    void: () => new NullType(),
    decimal,
    dec: decimal,
    numeric: decimal,
    timestamp: () => {
      const zoneless = tokens.accept('without');
      if (zoneless) tokens.expect('time', 'zone');
      else if (tokens.accept('with')) tokens.expect('local', 'time', 'zone');
      return zoneless ? new TimestampNTZType() : new TimestampType();
    },
    timestamp_ltz: () => new TimestampType(),
    timestamp_ntz: () => new TimestampNTZType(),
    interval: () => {
      refuse(/^(year|month)$/i);
      const start = unit(0);
      return new DayTimeIntervalType(start, start < 3 && tokens.accept('to') ? unit(start + 1) : start);
    },
    array: (depth) => angled(() => new ArrayType(type(depth + 1))),
    map: (depth) =>
      angled(() => {
        const keyType = type(depth + 1);
        tokens.expect(',');
        return new MapType(keyType, type(depth + 1));
      }),
    struct: (depth) => angled(() => fields(depth + 1, '>')),
  };

  const type = (depth: number): AnyType => {
    if (depth > limits.maxDepth) throw limitExceeded('maxDepth', limits);
    const word = tokens.token.toLowerCase();
    refuse(UNSUPPORTED);
    if (!Object.hasOwn(keywords, word)) {
      const advice = /^\w/.test(word) ? `Did you mean ${nearest(word, Object.keys(keywords))}?` : undefined;
      throw tokens.unexpected('a type', advice);
    }
    tokens.next();
    return keywords[word](depth);
  };

  const field = (depth: number): StructField => {
    if (++fieldCount > limits.maxFields) throw limitExceeded('maxFields', limits);
    const advice = 'A name with more than ASCII letters, digits and _ goes in backticks.';
    if (!/^(`|\d*[a-z_])/i.test(tokens.token)) throw tokens.unexpected('a name', tokens.token && advice);
    const name = tokens.token[0] === '`' ? tokens.unquote() : tokens.next();
    if (!tokens.accept(':') && /^[^\w,>]/.test(tokens.token)) throw tokens.unexpected('a type', advice);
    const dataType = type(depth);
    const required = tokens.accept('not');
    if (required) tokens.expect('null');
    if (!tokens.accept('comment')) return new StructField(name, dataType, !required);
    return new StructField(name, dataType, !required, { comment: tokens.text() });
  };

  const fields = (depth: number, end: string): AnyType => {
    const found: StructField[] = [];
    if (tokens.token !== end) {
      do found.push(field(depth));
      while (tokens.accept(','));
    }
    return new StructType(found);
  };

  const parsed = startsWithType(text) ? type(0) : fields(1, '');
  if (tokens.token) throw tokens.unexpected(parsed.kind === 'struct' ? "',' or the end" : 'the end');
  return parsed;
}

/** A type's keyword is also a valid name, so the second token tells `date` and `interval day` from `date date`. */
function startsWithType(text: string): boolean {
  const tokens = new Tokens(text);
  const start = `${tokens.next()} ${tokens.token}`;
  return /^(\w+ [<(]?|interval (day|hour|minute|second|year|month)|timestamp with(out)?|string collate)$/i.test(start);
}
