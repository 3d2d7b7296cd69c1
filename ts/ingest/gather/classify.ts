// What a JavaScript object means as a value. Tags are used rather than `instanceof`, so that other realms count too.
import { rowNames } from '../../row/index.js';
import { Kind } from '../../wasm/abi.js';
import { TimeValue } from './time-value.js';
import { Unfit } from './unfit.js';

export type Meaning =
  | { readonly form: 'record' | 'row' | 'map' }
  /** `kind` is that of a typed array's elements. */
  | { readonly form: 'list'; readonly items: ArrayLike<unknown>; readonly kind?: Kind }
  | { readonly form: 'bytes'; readonly bytes: Uint8Array }
  | { readonly form: 'date'; readonly millis: number }
  | { readonly form: 'time'; readonly kind: Kind; readonly text: string }
  /** Another value stands for it. */
  | { readonly form: 'proxy'; readonly value: unknown };

const RECORD: Meaning = { form: 'record' };
const ROW: Meaning = { form: 'row' };
const MAP: Meaning = { form: 'map' };

/** The narrowest kind that holds every element. */
const ELEMENT_KINDS: Readonly<Record<string, Kind>> = {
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
};

interface Temporal {
  toInstant(): object;
  withCalendar(calendar: string): object;
}

export function classify(value: object): Meaning {
  if (Array.isArray(value)) return { form: 'list', items: value };
  if (rowNames(value)) return ROW;
  if (value instanceof TimeValue) return time(value.kind, value);
  const tag = value instanceof Date ? 'Date' : Object.prototype.toString.call(value).slice(8, -1);
  if (ArrayBuffer.isView(value)) {
    const bytes = bytesOf(value.buffer, value);
    const kind = ELEMENT_KINDS[tag];
    return kind ? { form: 'list', items: value as Float64Array, kind } : bytes;
  }
  switch (tag) {
    case 'Date': {
      const millis = Date.prototype.getTime.call(value);
      if (Number.isNaN(millis)) throw new Unfit('the Date is invalid.');
      return { form: 'date', millis };
    }
    case 'Map':
      return MAP;
    case 'Set':
      return { form: 'list', items: [...(value as Set<unknown>)] };
    case 'ArrayBuffer':
    case 'SharedArrayBuffer':
      return bytesOf(value as ArrayBuffer);
    case 'Boolean':
    case 'Number':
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
  const { toJSON, then } = value as Record<string, unknown>;
  const proxy = typeof toJSON === 'function' ? toJSON.call(value, '') : value;
  if (proxy !== value) return { form: 'proxy', value: proxy };
  if (typeof then === 'function') throw new Unfit('a promise is not a value. Await it first.');
  // What a RegExp, an Error, a Blob or an iterator holds is not in its keys.
  if (tag === 'Error' || (tag !== 'Object' && Object.keys(value).length === 0)) {
    throw new Unfit(`an object of class ${tag} has no type.`);
  }
  return RECORD;
}

function time(kind: Kind, value: object): Meaning {
  return { form: 'time', kind, text: String(value) };
}

function bytesOf(buffer: ArrayBufferLike, view?: ArrayBufferView): Meaning {
  try {
    return { form: 'bytes', bytes: new Uint8Array(buffer, view?.byteOffset, view?.byteLength) };
  } catch {
    throw new Unfit('the buffer is detached.');
  }
}

/** Whether all that an instance holds is behind getters, where inference, which goes by own keys, would lose it. */
export function hidesItsFields(record: object): boolean {
  const prototype = Object.getPrototypeOf(record);
  if (!prototype || !Object.getPrototypeOf(prototype) || Object.keys(record).length > 0) return false;
  return Object.values(Object.getOwnPropertyDescriptors(prototype)).some(({ get }) => get);
}
