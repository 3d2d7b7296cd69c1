import { type Advice, advise, joinAdvice, mention } from './advice.js';
import { type FaultDetails, RowforgeError } from './errors.js';

/** Bounds on what an input may ask for. Each is an option, and passing one is a `LIMIT_EXCEEDED` that names it. */
export interface Limits {
  /** Levels of nesting in a value or a type. Default 64. */
  readonly maxDepth: number;
  /** Fields in a schema, nested ones included. Default 10,000. */
  readonly maxFields: number;
  /** Bytes in one record of a text source. Default 32 MiB. */
  readonly maxRecordBytes: number;
  /** Characters in a datatype string. Default 1,048,576. */
  readonly maxSchemaLength: number;
  /** Bytes that one compressed source may expand to. Default 4 GiB. */
  readonly maxDecompressedBytes: number;
  /** Bytes of memory that one call may use. For a stream, that is what it holds at one time. Default `Infinity`. */
  readonly maxMemoryBytes?: number;
}

export const DEFAULT_LIMITS: Required<Limits> = {
  maxDepth: 64,
  maxFields: 10_000,
  maxRecordBytes: 2 ** 25,
  maxSchemaLength: 2 ** 20,
  maxDecompressedBytes: 2 ** 32,
  maxMemoryBytes: Infinity,
};

/** Schemas and values are walked recursively, so depth has a ceiling that every engine's stack allows. */
export const MAX_DEPTH_LIMIT = 500;

const PASSED: Readonly<Record<keyof Limits, string>> = {
  maxDepth: 'the nesting is deeper',
  maxFields: 'there are more fields',
  maxRecordBytes: 'the record has more bytes',
  maxSchemaLength: 'the datatype string is longer',
  maxDecompressedBytes: 'the source expands to more bytes',
  maxMemoryBytes: 'the call needs more memory',
};

/** Any advice in `details` comes before that to raise the limit. */
export function limitExceeded(
  name: keyof Limits,
  limits: Limits,
  details: FaultDetails & { readonly advice?: Advice } = {},
): RowforgeError {
  const highest = name === 'maxDepth' ? MAX_DEPTH_LIMIT : Infinity;
  const remedy = { label: `Lift ${name}, if you trust this input`, options: { [name]: highest } };
  const { [name]: limit = highest } = limits;
  const raise = advise`${mention({ text: `raise the ${name} option`, option: name, remedy, hasVerb: true })} if you trust this input.`;
  return new RowforgeError('LIMIT_EXCEEDED', `${PASSED[name]} than ${name} allows (${limit}).`, {
    ...details,
    advice: joinAdvice(details.advice, limit < highest && raise),
  });
}
