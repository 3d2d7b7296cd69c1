// The errors of a condition. Each says where in the text the fault lies.
import type { ErrorCode } from '../codes.js';
import { RowforgeError } from '../errors.js';
import { preview } from '../printable.js';

/** A place in a condition. */
export interface Place {
  readonly text: string;
  /** Counted from 0, in UTF-16 units. */
  readonly at: number;
}

const SHOWN = 30;

export function conditionError(code: ErrorCode, { text, at }: Place, reason: string, advice?: string): RowforgeError {
  const rest = text.length - at > SHOWN ? `${text.slice(at, at + SHOWN)}…` : text.slice(at);
  const place =
    at < text.length ? `position ${at + 1} of the condition, at ${preview(rest)}` : 'the end of the condition';
  return new RowforgeError(code, `${place}: ${reason}`, { advice, value: text });
}

/** The error for a part of Spark SQL that conditions lack. `example` is the body of a function that does the same. */
export function unsupported(place: Place, what: string, example: string): RowforgeError {
  const advice = `Write a function instead, such as (row) => ${example}.`;
  return conditionError('UNSUPPORTED_CONDITION', place, `a condition cannot have ${what}.`, advice);
}

const FUNCTION_EXAMPLES: readonly (readonly [names: string, example: string])[] = [
  ['abs ceil floor round sqrt pow', 'Math.abs(row.n) > 1'],
  ['array_contains exists forall element_at get', "row.tags?.includes('new')"],
  ['cast try_cast int bigint double string', 'Number(row.code) > 1'],
  ['coalesce ifnull nvl if nullif', '(row.n ?? 0) > 1'],
  ['concat concat_ws', "row.first + row.last === 'ab'"],
  ['contains instr locate position', "row.name?.includes('a')"],
  ['startswith endswith substr substring left right', "row.name?.slice(0, 2) === 'ab'"],
  ['isnan', 'Number.isNaN(row.n)'],
  ['ltrim rtrim btrim', "row.name?.trimStart() === 'a'"],
  ['now current_date current_timestamp', 'row.seen < new Date()'],
  ['year month day dayofmonth hour minute date to_date date_trunc', 'row.day?.getUTCFullYear() === 2024'],
];

export function unsupportedFunction(place: Place, name: string): RowforgeError {
  const known = FUNCTION_EXAMPLES.find(([names]) => names.split(' ').includes(name.toLowerCase()));
  const what = `the function ${preview(name)}, only length, size, lower, upper and trim`;
  return unsupported(place, what, known?.[1] ?? 'isWanted(row.name)');
}
