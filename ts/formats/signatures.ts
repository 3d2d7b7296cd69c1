// What the first bytes of a file say that it is.
import { advise, readerOf } from '../advice.js';
import type { ErrorCode } from '../codes.js';
import { RowforgeError } from '../errors.js';

/** The first bytes of each binary format, as Latin-1. */
const SIGNATURES = [
  ['PAR1\x15', 'parquet', 'Parquet'],
  ['ARROW1\0', 'arrow', 'Arrow'],
  ['\xff\xff\xff\xff', 'arrow', 'Arrow'],
] as const;

/** The same for images, which people upload in place of the table that they show. `?` is any byte. */
const IMAGES = [
  ['\xff\xd8\xff', 'JPEG'],
  ['\x89PNG', 'PNG'],
  ['GIF87a', 'GIF'],
  ['GIF89a', 'GIF'],
  ['II*\0', 'TIFF'],
  ['MM\0*', 'TIFF'],
  ['RIFF????WEBP', 'WebP'],
  ['\0\0\0?ftyphei', 'HEIC'],
] as const;

/** No signature is longer. */
export const MAX_SIGNATURE_BYTES = 12;

function startsWith(head: Uint8Array, magic: string): boolean {
  for (let at = 0; at < magic.length; at++) if (head[at] !== magic.charCodeAt(at) && magic[at] !== '?') return false;
  return true;
}

const signatureOf = (head: Uint8Array) => SIGNATURES.find(([magic]) => startsWith(head, magic));

export const binaryFormatOf = (head: Uint8Array): 'parquet' | 'arrow' | undefined => signatureOf(head)?.[1];

/** Throws if a file that is read as `expected` starts as another format does. An image gets the code `ifImage`. */
export function refuseOtherFormat(
  head: Uint8Array,
  expected: string,
  file: string | undefined,
  ifImage: ErrorCode = 'FAILED_READ_FILE',
): void {
  const [, image] = IMAGES.find(([magic]) => startsWith(head, magic)) ?? [];
  if (image) {
    const advice = 'Export the data itself, as CSV, JSON, Parquet or Arrow.';
    throw new RowforgeError(ifImage, `this is a ${image} image, not ${expected}.`, { file, advice });
  }
  const [, method, name = expected] = signatureOf(head) ?? [];
  if (!method || name === expected) return;
  throw new RowforgeError('FAILED_READ_FILE', `this is ${name}, not ${expected}.`, {
    file,
    advice: advise`Use ${readerOf(method)}.`,
  });
}

export const emptyFile = (file: string | undefined, code: ErrorCode = 'FAILED_READ_FILE'): RowforgeError =>
  new RowforgeError(code, 'the file is empty.', { file, advice: 'Check the export or the upload that made it.' });
