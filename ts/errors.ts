import { type Advice, adviceText, type Phrasing, remediesIn } from './advice.js';
import type { ErrorCode, OrOtherCode } from './codes.js';
import { jsonSafe } from './json-safe.js';
import { printable } from './printable.js';
import type { Remedy } from './remedies.js';

/** Where a fault lies and what was found there. Each part is present when it applies. */
export interface FaultDetails {
  /** The row, counted from 0. */
  readonly row?: number;
  /** The line of a text source, counted from 1. */
  readonly line?: number;
  /** The file, when the source has a name. */
  readonly file?: string;
  /** The field, such as `items[2].price`. */
  readonly path?: string;
  /** The name of the check, or the keyword of the constraint, that it fails. */
  readonly rule?: string;
  /** The type that the field has. */
  readonly expected?: string;
  /** The value that was found. */
  readonly value?: unknown;
  readonly cause?: unknown;
}

/**
 * Every fault that rowforge reports. `code` is stable, and is PySpark's error class where PySpark has one.
 *
 * @example
 * try {
 *   createDataFrame([[300]], 'n: byte');
 * } catch (error) {
 *   if (error instanceof RowforgeError) console.log(error.code, error.row, error.path); // VALUE_OUT_OF_BOUNDS 0 n
 * }
 */
export class RowforgeError extends Error {
  override readonly name: string = 'RowforgeError';
  readonly code: OrOtherCode<ErrorCode>;
  declare readonly row?: number;
  declare readonly line?: number;
  declare readonly file?: string;
  declare readonly path?: string;
  declare readonly rule?: string;
  /** For a bad row: every fault of it. */
  declare readonly errors?: readonly RowFault[];
  declare readonly expected?: string;
  declare readonly value?: unknown;
  /** The options that would settle it, likeliest first. Empty if none would. */
  declare readonly remedies: readonly Remedy[];

  constructor(code: OrOtherCode<ErrorCode>, reason: string, details?: FaultDetails & { readonly advice?: string });
  /** @internal */
  constructor(code: OrOtherCode<ErrorCode>, reason: string, details?: FaultDetails & { readonly advice?: Advice });
  constructor(code: OrOtherCode<ErrorCode>, reason: string, details: FaultDetails & { readonly advice?: Advice } = {}) {
    const { advice, cause, ...found } = details;
    const parts = { reason, advice: advice ? [advice] : [] };
    super(messageOf(code, found, parts), cause === undefined ? undefined : { cause });
    withMessageParts(this, parts);
    this.code = code;
    definedParts(found, this);
    this.remedies = remediesIn(parts.advice);
  }

  /** Lets `JSON.stringify` write the error with its message, whatever its value and its record hold. */
  toJSON(): Record<string, unknown> {
    const parts = Object.entries({ ...this, message: this.message, cause: this.cause });
    return Object.fromEntries(parts.map(([key, part]) => [key, jsonSafe(part)]));
  }
}

/** What a message says besides its code and place, which the error or the warning has as properties. */
export interface MessageParts {
  readonly reason: string;
  /** One entry for each line. */
  readonly advice: readonly Advice[];
}

/** An error or a warning. */
export type Diagnostic = FaultDetails & { readonly code: string; readonly message: string };

/** The key of a hidden property, which is no part of the API. */
const MESSAGE_PARTS = Symbol('messageParts');

export function withMessageParts<Target extends Diagnostic>(target: Target, parts: MessageParts | undefined): Target {
  return Object.defineProperty(target, MESSAGE_PARTS, { value: parts, configurable: true });
}

/** Every error has them. A warning loses them if it is copied with `...`. */
export function messagePartsOf(error: RowforgeError): MessageParts;
export function messagePartsOf(diagnostic: Diagnostic): MessageParts | undefined;
export function messagePartsOf(diagnostic: Diagnostic): MessageParts | undefined {
  return Reflect.get(diagnostic, MESSAGE_PARTS);
}

/** `[CODE] place: reason`, and below it the advice. */
export const messageOf = (code: string, at: FaultDetails, parts: MessageParts, phrase?: Phrasing): string =>
  `[${printable(String(code))}] ${messageBody(at, parts, phrase)}`;

/** A message without its code. */
export function messageBody(at: FaultDetails, { reason, advice }: MessageParts, phrase?: Phrasing): string {
  let body = printable(`${place(at)}${reason}`);
  for (const line of advice) body += `\n${printable(adviceText(line, phrase))}`;
  return body;
}

/** An error's message without its advice. */
export const summaryOf = (error: RowforgeError): string =>
  messageOf(error.code, error, { reason: messagePartsOf(error).reason, advice: [] });

/** Adds a line of advice to an error that is on its way up. */
export function addAdvice(error: RowforgeError, line: Advice): void {
  const { reason, advice } = messagePartsOf(error);
  withMessageParts(error, { reason, advice: [...advice, line] });
  error.message += `\n${printable(adviceText(line))}`;
  Object.assign(error, { remedies: remediesIn([...advice, line]) });
}

function place({ file, line, row, path }: FaultDetails): string {
  const parts: string[] = [];
  if (file !== undefined) parts.push(file);
  if (line !== undefined) parts.push(`line ${line}`);
  if (row !== undefined) parts.push(`row ${row}`);
  if (path !== undefined) parts.push(`field ${path}`);
  return parts.length > 0 ? `${parts.join(', ')}: ` : '';
}

export const fileErrorCode = (action: 'read' | 'write'): ErrorCode =>
  action === 'read' ? 'FAILED_READ_FILE' : 'FAILED_WRITE_FILE';

/** One thing that is wrong with a row. `JSON.stringify` can write it, whatever its value. */
export interface RowFault {
  readonly code: OrOtherCode<ErrorCode>;
  /** The field, such as `items[2].price`. A fault of the whole row, or of several fields, has none. */
  readonly path?: string;
  /** The name of a check, or the keyword of a constraint, such as `minimum`. */
  readonly rule?: string;
  readonly value: unknown;
  /** What is wrong, without the place. */
  readonly message: string;
  /** The line of a text source, counted from 1. */
  readonly line?: number;
  /** The column or the key, as the source names it. */
  readonly column?: string;
}

/** How often a field has one kind of fault. Its `path` has no indexes, as in `items[].price`. */
export interface FaultCount extends Pick<RowFault, 'code' | 'path' | 'rule'> {
  readonly count: number;
}

/** A bad row that `DROPMALFORMED` dropped or `PERMISSIVE` repaired: its first fault, and the record as it came. */
export type Reject = RowforgeError & {
  /** Every fault of the row. */
  readonly errors: readonly RowFault[];
  /** The source record: the row itself, or its text. */
  readonly record: unknown;
};

/** The bad rows of a DataFrame. `samples` holds the first 1,000; the `onReject` option sees every one. */
export interface Rejects {
  readonly count: number;
  readonly samples: readonly Reject[];
  /** The faults of all the bad rows. */
  readonly counts: readonly FaultCount[];
}

const NONE = Object.freeze([]);

/** It lists only `count` and `samples`, so that it equals `{ count: 0, samples: [] }`. */
export const NO_REJECTS = Object.freeze(
  Object.defineProperty({ count: 0, samples: NONE }, 'counts', { value: NONE }),
) as Partial<Rejects> as Rejects;

export const MAX_REJECT_SAMPLES = 1000;

/** A sample, which is made when it is first asked for. */
export type LazyReject = () => Reject;

const lazySamples = new WeakMap<Rejects, readonly LazyReject[]>();

/** The rejects of several frames, in order, as one frame's. */
export function joinRejects(all: readonly Rejects[]): Rejects {
  const count = all.reduce((sum, rejects) => sum + rejects.count, 0);
  const samples = all.flatMap((rejects) => lazySamples.get(rejects) ?? []).slice(0, MAX_REJECT_SAMPLES);
  const counts = new Map<string, FaultCount>();
  for (const rejects of all) for (const one of rejects.counts) addCount(counts, one);
  return rejectsOf(count, samples, counts);
}

/** Each part of a stream has samples of its own, and to make their errors takes longer than to read the part. */
export function rejectsOf(count: number, lazy: readonly LazyReject[], counts: Map<string, FaultCount>): Rejects {
  if (count === 0) return NO_REJECTS;
  let samples: readonly Reject[] | undefined;
  const rejects = Object.freeze({
    count,
    get samples() {
      samples ??= Object.freeze(lazy.map((make) => make()));
      return samples;
    },
    counts: [...counts.values()],
  });
  lazySamples.set(rejects, lazy);
  return rejects;
}

/** Keys that the schema lacks may be any number, so past `MAX_REJECT_SAMPLES` entries they are counted without a path. */
export function addCount(counts: Map<string, FaultCount>, { code, path, rule, count }: FaultCount): void {
  const keyOf = () => `${code} ${rule} ${path}`;
  if (counts.size >= MAX_REJECT_SAMPLES && code === 'UNEXPECTED_FIELD' && !counts.has(keyOf())) path = undefined;
  count += counts.get(keyOf())?.count ?? 0;
  counts.set(keyOf(), definedParts({ code, path, rule, count }));
}

/** `parts` without those that are undefined, added to `target`. */
export function definedParts<Parts extends object>(parts: Parts, target: object = {}): Parts {
  for (const key in parts) if (parts[key] !== undefined) (target as Parts)[key] = parts[key];
  return target as Parts;
}

function faultAsJson(this: RowFault): unknown {
  return jsonSafe({ ...this });
}

export const rowFault = (parts: RowFault): RowFault =>
  Object.defineProperty(definedParts(parts), 'toJSON', { value: faultAsJson });
