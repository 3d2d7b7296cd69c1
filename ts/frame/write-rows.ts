// What a Writer's methods do. It is loaded on first use.
import type { Contents } from '../columns/contents.js';
import { RowforgeError } from '../errors.js';
import { PARTITION_RULES, type PartitionOptions } from '../folders/options.js';
import { FORMATS, isGzipName, type WriteFormat } from '../formats/registry.js';
import { FIXED_IN_WRITING, mergeOptions } from '../formats/spark-options.js';
import { checkOptions, overlay, type Rule, type Settings, WARNING_RULES } from '../options.js';
import { gzipped } from '../storage/gzip.js';
import { isLocation, resolveLocation } from '../storage/location.js';
import { eitherSignal, pull } from '../storage/pull.js';
import { type Sink, writeToSink } from '../storage/sink.js';
import { SIGNAL } from '../storage/source.js';
import { reportWarnings, WarningLog, type WarningOptions } from '../warnings.js';
import { renameIgnoringCase } from './reshape.js';
import { type Parts, type WriteAttempt, withRestart } from './write-attempt.js';

/** Options of every writer. */
export interface WriteOptions extends PartitionOptions, WarningOptions {
  /** Stops the writing and fails with the signal's reason. A path keeps its old file. */
  readonly signal?: AbortSignal;
}

/** One call of a writer. */
export interface WriteCall {
  readonly parts: Parts;
  /** The `signal` that a stream was read with also stops its writing. */
  readonly settings: Settings & Pick<WriteOptions, 'signal'>;
  /** The options from before the call. */
  readonly chained: object;
  readonly given: object;
}

type Checked = WriteOptions & { readonly compression?: string };

/** A binary format compresses its own pages. */
const isText = (format: WriteFormat): boolean => !FORMATS[format].signature;
const asksForGzip = (format: WriteFormat, { compression }: Checked): boolean =>
  isText(format) && compression === 'gzip';

/** The bytes of one file. */
export async function* fileChunks(
  format: WriteFormat,
  call: WriteCall,
  cancelled?: AbortSignal,
): AsyncGenerator<Uint8Array> {
  const options = await checkedOptions(format, call, {});
  const { encode, warnings, report, ...prepared } = await prepare(format, call, options, false);
  const signal = eitherSignal(prepared.signal, cancelled);
  const chunks = encode(call.parts(signal, { mayRestart: false }), warnings);
  yield* pull(asksForGzip(format, options) ? gzipped(chunks) : chunks, signal);
  report();
}

export async function writeFiles(format: WriteFormat, sink: Sink, call: WriteCall, isSave: boolean): Promise<void> {
  const given = await checkedOptions(format, call, PARTITION_RULES);
  const target = isLocation(sink) ? await resolveLocation(sink, 'Pass a WritableStream.') : undefined;
  // Only a disk has pipes, and a bucket would take a request to say so.
  const isStored = !!target && !(target.store.realKey && (await target.store.kindOf(target.key)) === 'pipe');
  const isGzipFile = isStored && isGzipName(target.key);
  if (isGzipFile && isText(format) && given.compression === 'none') {
    throw new RowforgeError('INVALID_OPTION', "compression is 'none', and the name ends in .gz.");
  }
  const gzipsFolder = isStored && !isGzipFile && asksForGzip(format, given);
  const needsMode = isStored && (isSave || gzipsFolder || given.maxRecordsPerFile !== undefined);
  const options = { ...given, mode: given.mode ?? (needsMode && !given.overwrite ? 'error' : undefined) } as const;
  const isPlain =
    (options.partitionBy ?? options.mode ?? options.maxRecordsPerFile) === undefined &&
    options.partitionOverwriteMode !== 'dynamic' &&
    !gzipsFolder;
  if (isPlain && options.overwrite === false) {
    throw new RowforgeError('INVALID_OPTION', 'overwrite is for partitionBy. A single file is always replaced.');
  }
  // A program that chains its options was written for Spark, which makes the folders above a path.
  const makeFolders = Object.keys(call.chained).length > 0;

  await withRestart(isStored, async (attempt: WriteAttempt) => {
    const { encode, signal, warnings, report } = await prepare(format, call, options, !!target);
    const rows = () => withPartitionNames(call.parts(signal, attempt), options);
    if (isPlain) {
      const chunks = encode(call.parts(signal, attempt), warnings);
      const needsGzip = !isStored && asksForGzip(format, options);
      await writeToSink(sink, needsGzip ? gzipped(chunks) : chunks, { signal, warnings, makeFolders });
    } else {
      const { save } = await import('../folders/save.js');
      await save(target, { format, rows, encode, signal, warnings, options, gzip: asksForGzip(format, options) });
    }
    report();
  });
}

/** One commit to a Delta table. Its types are fixed as the rows arrive, so it never starts again. */
export async function writeTable(sink: Sink, { parts, settings, chained, given }: WriteCall): Promise<void> {
  const { SAVE_RULES, saveTable } = await import('../delta/data-source.js');
  const options: WriteOptions = mergeOptions(chained, given, [SAVE_RULES], FIXED_IN_WRITING.delta);
  checkOptions(options, SAVE_RULES);
  const signal = eitherSignal(options.signal, settings.signal);
  const rows = pull(withPartitionNames(parts(signal, { mayRestart: false }), options), signal);
  await saveTable(sink, rows, settings, { ...options, signal });
}

async function checkedOptions(
  format: WriteFormat,
  { chained, given }: WriteCall,
  sinkRules: Record<string, Rule>,
): Promise<Checked> {
  const encoder = await FORMATS[format].encoder({}, { isNamed: false, isAppended: false });
  const rules = { ...encoder.rules, ...sinkRules, ...WARNING_RULES, signal: SIGNAL };
  const options = mergeOptions(chained, given, [rules], FIXED_IN_WRITING[format]);
  checkOptions(options, rules);
  return options;
}

/** Makes the format's encoder, and starts the log of warnings. */
async function prepare(format: WriteFormat, call: WriteCall, options: WriteOptions, isNamed: boolean) {
  const isAppended = options.mode === 'append' || options.partitionOverwriteMode === 'dynamic';
  const { encode } = await FORMATS[format].encoder(options as object, { isNamed, isAppended });
  const { signal, onWarning, strict, ignoreWarnings } = call.settings;
  // A reader's options settle nothing for a writer, though some have the same names.
  const settings = overlay({ onWarning, strict, ignoreWarnings, named: [] }, options);
  const warnings = new WarningLog(settings);
  const report = () => reportWarnings(warnings.take(), settings);
  return { encode, signal: eitherSignal(options.signal, signal), warnings, report };
}

/** Spark finds a partition's column in any letter case, and names the folders as `partitionBy` has it. */
async function* withPartitionNames(parts: AsyncIterable<Contents>, { partitionBy = [] }: WriteOptions) {
  for await (const part of parts) yield renameIgnoringCase(part, [partitionBy].flat());
}
