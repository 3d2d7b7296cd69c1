// What a JavaScript object means as a value. Tags are used rather than `instanceof`, so that other realms count too.

import { rowNames } from '../../row/index.js';
import { Kind } from '../../wasm/abi.js';
import { InvalidValue } from './invalid-value.js';
import { TimeValue } from './time-value.js';

export type ValueForm =
  | { readonly form: 'record' | 'row' | 'map' }
  /** `kind` is that of a typed array's elements. */
  | { readonly form: 'list'; readonly items: ArrayLike<unknown>; readonly kind?: Kind }
  | { readonly form: 'bytes'; readonly bytes: Uint8Array }
  | { readonly form: 'date'; readonly millis: number }
  | { readonly form: 'time'; readonly kind: Kind; readonly text: string }
  | { readonly form: 'decimal'; readonly text: string }
  /** Another value stands for it. */
  | { readonly form: 'proxy'; readonly value: unknown };

const RECORD: ValueForm = { form: 'record' };
const ROW: ValueForm = { form: 'row' };
const MAP: ValueForm = { form: 'map' };

/** The narrowest kind that holds every element. */
const ELEMENT_KINDS = new Map(
  Object.entries({
    Int8Array: Kind.Byte,
    Uint8ClampedArray: Kind.Short,
    Int16Array: Kind.Short,
    Uint16Array: Kind.Int,
    Int32Array: Kind.Int,
    Uint32Array: Kind.Integer,
    BigInt64Array: Kind.Long,
    BigUint64Array: Kind.Long,
    Float16Array: Kind.Float,
    Float32Array: Kind.Float,
    Float64Array: Kind.Double,
  }),
);

interface Temporal {
  toInstant(): object;
  withCalendar(calendar: string): object;
}

/** Where a struct was declared, a library's wrapper of a number is read as the object that it is. */
export function classify(value: object, wantsStruct = false): ValueForm {
  if (Array.isArray(value)) return { form: 'list', items: value };
  if (rowNames(value)) return ROW;
  if (value instanceof TimeValue) return time(value.kind, value);
  if (ArrayBuffer.isView(value)) {
    const items = value as Float64Array;
    const kind = ELEMENT_KINDS.get(items[Symbol.toStringTag]);
    if (!kind) return bytesOf(value.buffer, value);
    // A view of a detached buffer looks empty.
    if (items.length === 0) bytesOf(value.buffer, value);
    return { form: 'list', items, kind };
  }
  const tag = value instanceof Date ? 'Date' : Object.prototype.toString.call(value).slice(8, -1);
  switch (tag) {
    case 'Date':
      return { form: 'date', millis: millisOf(value) };
    case 'Map':
      return MAP;
    case 'Set':
      return { form: 'list', items: [...(value as Set<unknown>)] };
    case 'ArrayBuffer':
    case 'SharedArrayBuffer':
      return bytesOf(value as ArrayBuffer);
    case 'Number':
      return { form: 'proxy', value: bigQueryInteger(value) ?? value.valueOf() };
    case 'Boolean':
    case 'BigInt':
    case 'String':
      return { form: 'proxy', value: value.valueOf() };
    case 'Temporal.Instant':
      return time(Kind.Timestamp, value);
    case 'Temporal.ZonedDateTime':
      return time(Kind.Timestamp, (value as Temporal).toInstant());
    case 'Temporal.PlainDateTime':
      return time(Kind.TimestampNtz, (value as Temporal).withCalendar('iso8601'));
    case 'Temporal.PlainDate':
      return time(Kind.Date, (value as Temporal).withCalendar('iso8601'));
    case 'Temporal.Duration':
      return time(Kind.Interval, value);
  }
  const inner = wantsStruct ? undefined : unwrap(value);
  if (typeof inner === 'object' && 'decimal' in inner) return { form: 'decimal', text: inner.decimal };
  if (inner !== undefined) return { form: 'proxy', value: inner };
  const { toJSON, then } = value as Record<string, unknown>;
  const proxy = typeof toJSON === 'function' ? (protobufFields(value) ?? toJSON.call(value, '')) : value;
  if (proxy === null && isInvalidTime(value)) throw new InvalidValue('the date or duration is invalid.');
  if (proxy !== value) return { form: 'proxy', value: proxy };
  if (typeof then === 'function') throw new InvalidValue('a promise is not a value. Await it first.');
  // What a RegExp, an Error, a Blob or an iterator holds is not in its keys.
  if (tag === 'Error' || (tag !== 'Object' && Object.keys(value).length === 0)) {
    throw new InvalidValue(`an object of class ${tag} has no type.`);
  }
  return RECORD;
}

/** Whether an object is a DataFrame, or an Arrow table or batch. A Row is iterable too, and may have any field. */
export function isTable(value: object): boolean {
  if (Array.isArray(value) || !(Symbol.iterator in value) || rowNames(value)) return false;
  return Array.isArray((value as { schema?: { fields?: unknown } }).schema?.fields);
}

export function millisOf(date: object): number {
  const millis = Date.prototype.getTime.call(date);
  if (Number.isNaN(millis)) throw new InvalidValue('the Date is invalid.');
  return millis;
}

function time(kind: Kind, value: object): ValueForm {
  return { form: 'time', kind, text: String(value) };
}

function bytesOf(buffer: ArrayBufferLike, view?: ArrayBufferView): ValueForm {
  try {
    return { form: 'bytes', bytes: new Uint8Array(buffer, view?.byteOffset, view?.byteLength) };
  } catch {
    throw new InvalidValue('the buffer is detached.');
  }
}

/** The first getter or enumerable value that an object inherits. Whatever goes by own keys loses it. */
export function inheritedField(record: object): string | undefined {
  for (
    let level = Object.getPrototypeOf(record);
    level && Object.getPrototypeOf(level);
    level = Object.getPrototypeOf(level)
  ) {
    const name = fieldsOnPrototype(level).find((key) => !Object.hasOwn(record, key));
    if (name !== undefined) return name;
  }
  return undefined;
}

const prototypeFields = new WeakMap<object, readonly string[]>();

function fieldsOnPrototype(prototype: object): readonly string[] {
  const names =
    prototypeFields.get(prototype) ??
    Object.entries(Object.getOwnPropertyDescriptors(prototype))
      .filter(([, { get, enumerable, value }]) => get || (enumerable && typeof value !== 'function'))
      .map(([name]) => name);
  prototypeFields.set(prototype, names);
  return names;
}

// Values of well-known libraries whose `toJSON` loses something. They are known by their shape, so none is imported.

/** An invalid luxon, dayjs or moment value, which gives null as its JSON. */
function isInvalidTime(value: object): boolean {
  const { isValid } = value as { isValid?: unknown };
  return (typeof isValid === 'function' ? isValid.call(value) : isValid) === false;
}

/** Enums have their names, as in protobufjs's `toJSON`. Longs, bytes and NaN stay what they are. */
const PROTOBUF_OPTIONS = { defaults: true, enums: String };

/** The fields of a protobufjs message. Its `toJSON` leaves out each 0, false and '' that was not on the wire. */
function protobufFields(value: object): object | undefined {
  const type = value.constructor as { toObject?: unknown; decode?: unknown } | undefined;
  if (typeof type?.toObject !== 'function' || typeof type.decode !== 'function') return undefined;
  return type.toObject(value, PROTOBUF_OPTIONS);
}

/** A `BigQueryInt` past 2^53, for which `valueOf` throws unless the user gave it a function. */
function bigQueryInteger(number: object): bigint | undefined {
  const { type, value, typeCastFunction } = number as Record<string, string | undefined>;
  const isLarge = type === 'BigQueryInt' && !typeCastFunction && !Number.isSafeInteger(Number(value));
  return isLarge ? BigInt(value as string) : undefined;
}

interface Wrapper {
  readonly _bsontype?: unknown;
  readonly __isLong__?: unknown;
  readonly high: number;
  readonly low: number;
  readonly unsigned: boolean;
  readonly sub_type: number;
  readonly buffer: Uint8Array;
  readonly position: number;
}

/** The `sub_type` of a UUID, whose JSON is its usual text. */
const BSON_UUID = 4;

/** The value of a `Long`, from bson or from the package that protobufjs uses, or of bson's `Binary` or `Decimal128`. */
function unwrap(value: object): bigint | Uint8Array | { readonly decimal: string } | undefined {
  const { _bsontype, __isLong__ } = value as Wrapper;
  // A copy of such a value's keys, as from JSON, is a record.
  if ((!_bsontype && !__isLong__) || value.toString === Object.prototype.toString) return undefined;
  const { high, low, unsigned, sub_type, buffer, position } = value as Wrapper;
  // bson's `Timestamp` inherits from `Long`, and is two numbers.
  if (__isLong__ && _bsontype !== 'Timestamp') return (BigInt(unsigned ? high >>> 0 : high) << 32n) | BigInt(low >>> 0);
  if (_bsontype === 'Decimal128') return { decimal: String(value) };
  const isBytes = _bsontype === 'Binary' && !(sub_type === BSON_UUID && 'toHexString' in value);
  return isBytes ? buffer.subarray(0, position) : undefined;
}
