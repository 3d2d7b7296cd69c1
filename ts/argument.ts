import { RowforgeError } from './errors.js';
import { preview } from './printable.js';

/** The error for an argument of a public function that is not what the function takes. */
export function invalidArgument(name: string, wanted: string, value: unknown): RowforgeError {
  return new RowforgeError('INVALID_ARGUMENT', `${name} must be ${wanted}, not ${preview(value)}.`, { value });
}

/** Checks a number of rows or characters. */
export function checkCount(name: string, value: number): number {
  if (value === Infinity || (Number.isInteger(value) && value >= 0)) return value;
  throw invalidArgument(name, 'a whole number from 0', value);
}
