import { advise, readerOf } from '../advice.js';
import { RowforgeError } from '../errors.js';

/** The first bytes of each binary format, as Latin-1. */
const SIGNATURES = [
  ['PAR1\x15', 'parquet', 'Parquet'],
  ['ARROW1\0', 'arrow', 'Arrow'],
  ['\xff\xff\xff\xff', 'arrow', 'Arrow'],
] as const;

/** No signature is longer. */
export const MAX_SIGNATURE_BYTES = 7;

function signatureOf(head: Uint8Array) {
  const text = String.fromCharCode(...head.subarray(0, MAX_SIGNATURE_BYTES));
  return SIGNATURES.find(([magic]) => text.startsWith(magic));
}

export const binaryFormatOf = (head: Uint8Array): 'parquet' | 'arrow' | undefined => signatureOf(head)?.[1];

/** Throws if a file that is read as `expected` starts as another format does. */
export function refuseOtherFormat(head: Uint8Array, expected: string, file: string | undefined): void {
  const [, method, name = expected] = signatureOf(head) ?? [];
  if (!method || name === expected) return;
  throw new RowforgeError('FAILED_READ_FILE', `this is ${name}, not ${expected}.`, {
    file,
    advice: advise`Use ${readerOf(method)}.`,
  });
}
