// Objects that database clients give for one value: a time, a number or bytes. They are known by their shape, so no
// client is imported. Each is that value only where a type that can hold it is declared, and otherwise an object.

import type { TypeName } from '../../types/index.js';
import { Kind } from '../../wasm/abi.js';
import type { ValueForm } from './classify.js';
import { TimeValue } from './time-value.js';

// biome-ignore lint/suspicious/noExplicitAny: each function checks the members that it reads.
type Members = Readonly<Record<string, any>>;

/** A value of the declared kind that the type cannot hold. */
type Misfit = { readonly form: 'misfit'; readonly reason: string };

/** What `value` is under a declared `type`, if it is one of these objects. */
export function libraryValue(value: Members, type: TypeName): ValueForm | Misfit | undefined {
  switch (type) {
    case 'binary':
      return bytes(value);
    case 'date':
    case 'timestamp':
    case 'timestamp_ntz':
      return firestoreTime(value) ?? bigQueryTime(value);
    case 'time':
      return bigQueryTime(value);
    case 'interval':
      return postgresInterval(value);
    case 'string':
      if (isPostgresInterval(value)) return { form: 'proxy', value: value.toISOString() };
      return firestoreTime(value) ?? bigQueryTime(value) ?? dynamoNumber(value);
    case 'byte':
    case 'short':
    case 'integer':
    case 'long':
    case 'float':
    case 'double':
    case 'decimal':
      return dynamoNumber(value) ?? bigNumber(value);
    default:
      return undefined;
  }
}

const has = (value: Members, method: string): boolean => typeof value[method] === 'function';

/** Firestore's `Bytes`, or the JSON of a `Buffer`, which is what the `toJSON` of a Mongoose document has. */
function bytes(value: Members): ValueForm | undefined {
  if (has(value, 'toUint8Array')) return { form: 'proxy', value: value.toUint8Array() };
  const { type, data } = value;
  if (type !== 'Buffer' || !Array.isArray(data) || Object.keys(value).length !== 2) return undefined;
  const copy = Uint8Array.from(data, (byte) => (typeof byte === 'number' ? byte : 0));
  return copy.every((byte, at) => byte === data[at]) ? { form: 'bytes', bytes: copy } : undefined;
}

/** The text keeps the nanoseconds, so that the verifier sees any that a timestamp cannot hold. */
function firestoreTime(value: Members): ValueForm | undefined {
  if (!has(value, 'toMillis')) return undefined;
  const { seconds, nanoseconds } = value;
  if (!Number.isInteger(seconds) || !Number.isInteger(nanoseconds)) return undefined;
  const fraction = `.${String(nanoseconds).padStart(9, '0')}`.replace(/(000){1,2}$/, '');
  const text = `${new Date(seconds * 1000).toISOString().slice(0, -5)}${fraction}Z`;
  return { form: 'time', kind: Kind.Timestamp, text };
}

/** These classes have nothing but their names and a `value`. */
const BIGQUERY_KINDS = new Map([
  ['BigQueryDate', Kind.Date],
  ['BigQueryDatetime', Kind.TimestampNtz],
  ['BigQueryTime', Kind.String],
  ['BigQueryTimestamp', Kind.Timestamp],
]);

function bigQueryTime(value: Members): ValueForm | undefined {
  const kind = BIGQUERY_KINDS.get(value.constructor?.name);
  if (kind === undefined || typeof value.value !== 'string') return undefined;
  // One that was made from its parts is written as 2024-3-4.
  const text = value.value.replace(/(?<![\d.])\d(?!\d)/g, '0$&');
  return kind === Kind.String ? { form: 'proxy', value: text } : { form: 'time', kind, text };
}

const isPostgresInterval = (value: Members): boolean => has(value, 'toPostgres') && has(value, 'toISO');

function postgresInterval(value: Members): ValueForm | Misfit | undefined {
  if (!isPostgresInterval(value)) return undefined;
  const { years, months, days = 0, hours = 0, minutes = 0, seconds = 0, milliseconds = 0 } = value;
  if (years || months) {
    const reason = 'the PostgresInterval has months or years, which have no fixed length. Declare the field as string.';
    return { form: 'misfit', reason };
  }
  const whole = BigInt(((days * 24 + hours) * 60 + minutes) * 60 + seconds);
  const micros = whole * 1_000_000n + BigInt(Math.round(milliseconds * 1000));
  return { form: 'time', kind: Kind.Interval, text: String(new TimeValue('interval', micros)) };
}

/** DynamoDB's `NumberValue`, which holds any text that it was given. */
function dynamoNumber(value: Members): ValueForm | undefined {
  const text = has(value, 'toAttributeValue') ? String(value.value) : '';
  return /^-?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) ? { form: 'decimal', text } : undefined;
}

/** A number of big.js, which BigQuery's numerics are, or of bignumber.js or decimal.js. */
function bigNumber(value: Members): ValueForm | undefined {
  const isBig = has(value, 'toFixed') && 's' in value && 'e' in value;
  return isBig ? { form: 'decimal', text: String(value) } : undefined;
}
