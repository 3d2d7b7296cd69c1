import { type Limits, limitExceeded } from '../limits.js';
import type { FieldDescription, TypeDescription } from './description.js';
import { adviseOnForeignType, adviseOnSuffix } from './foreign-types.js';
import { INTERVAL_UNITS } from './format.js';
import { nearest } from './nearest.js';
import { Tokens } from './tokens.js';

/** Spark's types that have no counterpart here. */
const UNSUPPORTED = /^(char|character|varchar|variant|geometry|geography)$/i;

/** Every type's `kind` is a keyword, and some types have more. */
type Keywords = Readonly<Record<TypeDescription['kind'], ReadType> & Record<string, ReadType>>;
type ReadType = (depth: number) => TypeDescription;

/** Parses a datatype string: one type, or a list of fields. Static row types follow the same grammar (frame/static). */
export function parseTypeText(text: string, limits: Limits): TypeDescription {
  if (text.length > limits.maxSchemaLength) throw limitExceeded('maxSchemaLength', limits);
  const tokens = new Tokens(text);
  let fieldCount = 0;

  const refuse = (words: RegExp): void => {
    if (!words.test(tokens.token)) return;
    throw tokens.fault(`there is no support for ${tokens.token}`, 'Declare a plain string.', 'UNSUPPORTED_DATATYPE');
  };

  const decimal = (): TypeDescription => {
    if (!tokens.accept('(')) return { kind: 'decimal', precision: 10, scale: 0 };
    const precision = integer('a precision', 1, 38);
    const scale = tokens.accept(',') ? integer('a scale', 0, precision) : 0;
    tokens.expect(')');
    return { kind: 'decimal', precision, scale };
  };

  const integer = (name: string, min: number, max: number): number => {
    const value = /^\d+$/.test(tokens.token) ? Number(tokens.token) : -1;
    if (value < min || value > max) throw tokens.unexpected(`${name} from ${min} to ${max}`);
    tokens.next();
    return value;
  };

  const unit = (min: number): number => {
    const units = INTERVAL_UNITS.slice(min);
    const index = units.findIndex((name) => tokens.accept(name));
    if (index < 0) throw tokens.unexpected(units.join(' or '), min === 0 ? 'Write interval day to second.' : undefined);
    return min + index;
  };

  const angled = (form: string, inside: () => TypeDescription): TypeDescription => {
    if (!tokens.accept('<')) throw tokens.unexpected("'<'", `Write ${form}.`);
    const type = inside();
    if (!tokens.accept('>')) throw tokens.unexpected("'>'", adviseOnSuffix(tokens.token));
    return type;
  };

  const keywords: Keywords = {
    string: () => {
      refuse(/^collate$/i);
      return { kind: 'string' };
    },
    int: () => ({ kind: 'integer' }),
    integer: () => ({ kind: 'integer' }),
    long: () => ({ kind: 'long' }),
    bigint: () => ({ kind: 'long' }),
    double: () => ({ kind: 'double' }),
    float: () => ({ kind: 'float' }),
    real: () => ({ kind: 'float' }),
    boolean: () => ({ kind: 'boolean' }),
    byte: () => ({ kind: 'byte' }),
    tinyint: () => ({ kind: 'byte' }),
    short: () => ({ kind: 'short' }),
    smallint: () => ({ kind: 'short' }),
    binary: () => ({ kind: 'binary' }),
    date: () => ({ kind: 'date' }),
    void: () => ({ kind: 'void' }),
    decimal,
    dec: decimal,
    numeric: decimal,
    time: () => {
      const hasPrecision = tokens.accept('(');
      const precision = hasPrecision ? integer('a precision', 0, 9) : 6;
      if (hasPrecision) tokens.expect(')');
      if (tokens.accept('without')) tokens.expect('time', 'zone');
      return { kind: 'time', precision };
    },
    timestamp: () => {
      const zoneless = tokens.accept('without');
      if (zoneless) tokens.expect('time', 'zone');
      else if (tokens.accept('with')) {
        if (!tokens.accept('local')) throw tokens.unexpected("'local'", 'Write timestamp, which is an instant.');
        tokens.expect('time', 'zone');
      }
      return zoneless ? { kind: 'timestamp_ntz' } : { kind: 'timestamp' };
    },
    timestamp_ltz: () => ({ kind: 'timestamp' }),
    timestamp_ntz: () => ({ kind: 'timestamp_ntz' }),
    interval: () => {
      refuse(/^(year|month)$/i);
      const startField = unit(0);
      const endField = startField < 3 && tokens.accept('to') ? unit(startField + 1) : startField;
      return { kind: 'interval', startField, endField };
    },
    array: (depth) => angled('array<T>', () => ({ kind: 'array', elementType: type(depth + 1), containsNull: true })),
    map: (depth) =>
      angled('map<K,V>', () => {
        const keyType = type(depth + 1);
        tokens.expect(',');
        return { kind: 'map', keyType, valueType: type(depth + 1), valueContainsNull: true };
      }),
    struct: (depth) => angled('struct<a: T, b: U>', () => fields(depth + 1, '>')),
  };

  const type = (depth: number): TypeDescription => {
    if (depth > limits.maxDepth) throw limitExceeded('maxDepth', limits);
    const word = tokens.token.toLowerCase();
    refuse(UNSUPPORTED);
    if (!Object.hasOwn(keywords, word)) throw tokens.unexpected('a type', adviseOnWord(word, Object.keys(keywords)));
    tokens.next();
    return keywords[word](depth);
  };

  const field = (depth: number): FieldDescription => {
    if (++fieldCount > limits.maxFields) throw limitExceeded('maxFields', limits);
    const advice = 'A name with more than ASCII letters, digits and _ goes in backticks.';
    if (!/^(`|\d*[a-z_])/i.test(tokens.token)) throw tokens.unexpected('a name', tokens.token && advice);
    const name = tokens.token[0] === '`' ? tokens.unquote() : tokens.next();
    if (!tokens.accept(':') && /^[^\w,>]/.test(tokens.token)) throw tokens.unexpected('a type', advice);
    const dataType = type(depth);
    const required = tokens.accept('not');
    if (required) tokens.expect('null');
    const metadata = tokens.accept('comment') ? { comment: tokens.text() } : undefined;
    return { name, dataType, nullable: !required, metadata };
  };

  const fields = (depth: number, end: string): TypeDescription => {
    const found: FieldDescription[] = [];
    if (tokens.token !== end) {
      do found.push(field(depth));
      while (tokens.accept(','));
    }
    return { kind: 'struct', fields: found };
  };

  const parsed = startsWithType(text) ? type(0) : fields(1, '');
  const end = parsed.kind === 'struct' ? "',' or the end" : 'the end';
  if (tokens.token) throw tokens.unexpected(end, adviseOnSuffix(tokens.token));
  return parsed;
}

function adviseOnWord(word: string, keywords: readonly string[]): string | undefined {
  if (!/^\w/.test(word)) return undefined;
  const near = nearest(word, keywords);
  return (
    adviseOnForeignType(word) ??
    adviseOnSuffix(word) ??
    (near ? `Did you mean ${near}?` : `The types are ${keywords.join(', ')}.`)
  );
}

/** Cuts the `NOT NULL` off one type, as in `long not null`. In a list of fields, it is the last field's. */
export function splitNotNull(text: string, limits: Limits): [type: string, nullable: boolean] {
  if (text.length > limits.maxSchemaLength || !startsWithType(text)) return [text, true];
  for (const tokens = new Tokens(text); tokens.token; ) {
    const { position } = tokens;
    if (tokens.next().toLowerCase() === 'not' && tokens.accept('null') && !tokens.token) {
      return [text.slice(0, position), false];
    }
  }
  return [text, true];
}

/** A type's keyword is also a valid name, so the second token tells `date` and `interval day` from `date date`. */
function startsWithType(text: string): boolean {
  const tokens = new Tokens(text);
  const start = `${tokens.next()} ${tokens.token}`;
  return /^(\w+ ([<([|]?|not)|interval (day|hour|minute|second|year|month)|time with(out)?|timestamp with(out)?|string collate)$/i.test(
    start,
  );
}
