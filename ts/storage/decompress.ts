// Compression is told by the first bytes, whatever the name says.

import { RowforgeError } from '../errors.js';
import { type Limits, limitExceeded } from '../limits.js';
import type { Budgeted } from '../memory.js';
import { Lookahead } from './chunks.js';
import type { Compressed } from './compressed.js';
import { gunzipped } from './web-gunzip.js';

interface Container {
  readonly name: string;
  /** The first bytes, as Latin-1. */
  readonly magic: string;
  /** One that has none is only named. */
  readonly expand?: (compressed: Compressed) => Promise<AsyncIterable<Uint8Array>>;
  readonly advice?: string;
}

const zstd = async (compressed: Compressed) => (await import('./unzstd.js')).unzstd(compressed);
const zip = async (compressed: Compressed) => (await import('./unzip.js')).unzip(compressed);

const EXPORT = 'Convert it to CSV, JSON, Parquet or Arrow first.';

const CONTAINERS: readonly Container[] = [
  {
    name: 'gzip',
    magic: '\x1f\x8b',
    expand: async ({ bytes, corrupt, budget }) => gunzipped(bytes, corrupt, budget),
  },
  { name: 'Zstandard', magic: '\x28\xb5\x2f\xfd', expand: zstd },
  // pzstd starts with a skippable frame.
  { name: 'Zstandard', magic: '\x50\x2a\x4d\x18', expand: zstd },
  { name: 'zip', magic: 'PK\x03\x04', expand: zip },
  { name: 'zip', magic: 'PK\x05\x06', expand: zip },
  {
    name: 'an Excel 97-2003 workbook, or one with a password',
    magic: '\xd0\xcf\x11\xe0',
    advice: 'Save the sheet as CSV.',
  },
  ...[...'123456789'].map((level) => ({ name: 'compressed with bzip2', magic: `BZh${level}1AY&` })),
  { name: 'compressed with xz', magic: '\xfd7zXZ\0' },
  { name: 'compressed with LZ4', magic: '\x04\x22\x4d\x18' },
  { name: 'compressed with Snappy', magic: '\xff\x06\0\0sNaP' },
  { name: 'compressed with compress (.Z)', magic: '\x1f\x9d' },
  { name: 'a 7-Zip archive', magic: '7z\xbc\xaf\x27\x1c' },
  { name: 'a PDF document', magic: '%PDF-1.', advice: EXPORT },
  { name: 'an Avro file', magic: 'Obj\x01', advice: EXPORT },
  { name: 'a RAR archive', magic: 'Rar!\x1a\x07' },
];

/** No magic is longer. */
export const MAGIC_BYTES = 8;
/** A tar has no magic at its start, but the first member's name, which ends in zeros, and later this. */
const TAR = { at: 257, magic: 'ustar' };
const UNPACK = 'Unpack it first. gzip, Zstandard and a zip of one file are read as they are.';

/** Whether `head` has `magic` at `at`, as far as it goes. */
function agrees(head: Uint8Array, magic: string, at = 0): boolean {
  for (let i = Math.min(head.length - at, magic.length) - 1; i >= 0; i--) {
    if (head[at + i] !== magic.charCodeAt(i)) return false;
  }
  return true;
}

const containerOf = (head: Uint8Array): Container | undefined =>
  CONTAINERS.find(({ magic }) => head.length >= magic.length && agrees(head, magic));

/** Whether a file that starts so is read through `decompressed`, or may be once more of it has come. */
export const mayBeCompressed = (head: Uint8Array): boolean => CONTAINERS.some(({ magic }) => agrees(head, magic));

/** Whether a file that starts so can be decompressed. */
export const isExpandable = (head: Uint8Array): boolean => !!containerOf(head)?.expand;

/** The name of a file without the suffix of its compression. */
export const withoutCompression = (name: string): string => name.replace(/\.(gz|zstd?|zip)$/i, '');

function refuseTar(head: Uint8Array, file: string | undefined): void {
  if (head[TAR.at - 1] !== 0 || head.length < TAR.at + TAR.magic.length || !agrees(head, TAR.magic, TAR.at)) return;
  throw new RowforgeError('FAILED_READ_FILE', 'this is a tar archive.', { file, advice: UNPACK });
}

/** The bytes of `chunks`, decompressed if they need it. */
export async function* decompressed(
  chunks: AsyncIterable<Uint8Array>,
  limits: Limits & Budgeted,
  file: string | undefined,
  open: Compressed['open'] = async () => undefined,
): AsyncGenerator<Uint8Array> {
  const bytes = new Lookahead(chunks);
  try {
    // A live source is not kept waiting for more bytes than it takes to tell.
    const head = await bytes.peek(1, Infinity);
    const container = mayBeCompressed(head) ? containerOf(await bytes.peek(MAGIC_BYTES)) : undefined;
    if (!container) {
      refuseTar(head, file);
      return yield* bytes;
    }
    const { name, expand, advice = UNPACK } = container;
    if (!expand) throw new RowforgeError('FAILED_READ_FILE', `this is ${name}.`, { file, advice });
    const corrupt = (cause: unknown): Error => {
      const reason = `the ${name} data is truncated or corrupt (${(cause as Error).message}).`;
      return new RowforgeError('FAILED_READ_FILE', reason, { file, cause });
    };
    let length = 0;
    for await (const chunk of await expand({ bytes, file, open, corrupt, budget: limits.budget })) {
      if (length === 0) refuseTar(chunk, file);
      length += chunk.length;
      if (length > limits.maxDecompressedBytes) throw limitExceeded('maxDecompressedBytes', limits, { file });
      yield chunk;
    }
  } finally {
    await bytes.close();
  }
}
