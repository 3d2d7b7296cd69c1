import { stat } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { isatty } from 'node:tty';
import type { Contents } from '../columns/contents.js';
import type { Reject } from '../errors.js';
import { Lookahead } from '../io/chunks.js';
import { find } from '../io/node/find.js';
import { openSource, type Progress, type Source } from '../io/source.js';
import { DEFAULT_SETTINGS, type Options, type Settings } from '../options.js';
import { ARROW, CSV, type Format, JSON_TEXT, PARQUET, readSettings } from '../session/formats.js';
import { type Invocation, optionsFor, UsageError } from './arguments.js';
import { formatOf, SIGNATURE_BYTES } from './detect.js';
import type { FileFormat } from './flags.js';

const READERS: Readonly<Record<FileFormat, Format<Source, object>>> = {
  json: JSON_TEXT,
  csv: CSV,
  arrow: ARROW,
  parquet: PARQUET,
};

/** Text up to this size is inferred from every row. Anything longer is streamed in bounded memory, on every core. */
const SMALL_INPUT = 2 ** 25;
const USUAL_GZIP_RATIO = 8;

/** What a command asks of its input. The user's flags override `mode`. */
export interface Reading extends Pick<Options, 'mode'> {
  /** Infer from every row, however long the input. */
  readonly everyRow?: boolean;
  readonly signal?: AbortSignal;
  readonly onReject: (reject: Reject) => void;
  readonly onProgress: (progress: Progress) => void;
}

/** Opens the first operand. */
export async function openInput(
  invocation: Invocation,
  { everyRow, ...reading }: Reading,
): Promise<{ parts: AsyncIterable<Contents>; settings: Settings }> {
  const { operands, flags } = invocation;
  const { source, head, name, size } = await peekInput(operands[0] ?? '-', flags['max-decompressed-bytes'] as number);
  const format = (flags.from as FileFormat | undefined) ?? formatOf(head, name);
  const isText = format === 'json' || format === 'csv';
  const cores = isText && size > SMALL_INPUT && size < Infinity && { threads: availableParallelism() };
  const options = { ...reading, ...cores, ...optionsFor('read', format, invocation) };
  const infersFromText = isText && flags.schema === undefined;
  const { 'sample-rows': sampleRows = everyRow || size <= SMALL_INPUT ? Infinity : undefined } = flags;
  const isWhole = infersFromText && sampleRows === Infinity;
  if (sampleRows === Infinity) Reflect.deleteProperty(options, 'sampleRows');
  const settings = readSettings(READERS[format], DEFAULT_SETTINGS, options, !isWhole);
  return { parts: READERS[format].read(source, settings), settings };
}

/** The first bytes of the input, a source that still has them, and a guess at the length of its text. */
async function peekInput(
  operand: string,
  maxDecompressedBytes = DEFAULT_SETTINGS.maxDecompressedBytes,
): Promise<{ source: Source; head: Uint8Array; name?: string; size: number }> {
  if (operand === '-' && isatty(0)) throw new UsageError('name a file, or pipe one in.');
  const stats = operand === '-' ? undefined : await stat(operand).catch(() => undefined);
  const isPipe = operand === '-' || (stats && !stats.isFile() && !stats.isDirectory());
  const settings = { ...DEFAULT_SETTINGS, maxDecompressedBytes };
  const inputs = openSource(operand === '-' ? process.stdin : operand, settings)[Symbol.asyncIterator]();
  const { value: first } = await inputs.next();
  const bytes = new Lookahead(first.chunks(true));
  const head = await bytes.peek(SIGNATURE_BYTES);
  if (isPipe) return { source: bytes, head, name: first.name, size: Infinity };

  await inputs.return?.();
  const sizes = (await find(operand)).map(({ name, size = 0 }) => size * (/\.gz$/i.test(name) ? USUAL_GZIP_RATIO : 1));
  return { source: operand, head, name: first.name, size: sizes.reduce((sum, size) => sum + size) };
}
