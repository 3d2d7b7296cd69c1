import { RowforgeError } from '../errors.js';
import type { FileFormat } from './flags.js';

/** Bytes that `formatOf` looks at. */
export const SIGNATURE_BYTES = 256;

const EXTENSIONS: Readonly<Record<FileFormat, RegExp>> = {
  json: /\.(json|jsonl|ndjson|geojson)$/i,
  csv: /\.(csv|tsv|tab|psv)$/i,
  arrow: /\.(arrows?|feather|ipc)$/i,
  parquet: /\.(parquet|pq)$/i,
};

export const withoutGz = (name: string): string => name.replace(/\.gz$/i, '');

export function formatByName(name: string): FileFormat | undefined {
  return (Object.keys(EXTENSIONS) as FileFormat[]).find((format) => EXTENSIONS[format].test(withoutGz(name)));
}

/** A binary format's signature decides, then the name, and then whether the text opens as JSON does. */
export function formatOf(head: Uint8Array, name: string | undefined): FileFormat {
  const text = String.fromCharCode(...head);
  if (text.startsWith('PAR1\x15')) return 'parquet';
  if (text.startsWith('ARROW1\0') || text.startsWith('\xff\xff\xff\xff')) return 'arrow';
  if (text.startsWith('PK\x03\x04') || text.startsWith('\xd0\xcf\x11\xe0')) {
    throw new RowforgeError('FAILED_READ_FILE', 'this is a workbook or a zip archive.', {
      file: name,
      advice: 'Save the sheet as CSV, or unpack the archive.',
    });
  }
  // Byte order marks and the zeros of UTF-16 stand before the first character.
  return formatByName(name ?? '') ?? (/^[\0\s\xef\xbb\xbf\xfe\xff]*[[{]/.test(text) ? 'json' : 'csv');
}
