// What a Writer's methods do: check the options, and choose the destination. It is loaded on first use.
import { RowforgeError } from '../errors.js';
import { PARTITION_RULES, type PartitionOptions } from '../folders/options.js';
import type { ParquetWriteOptions } from '../formats/parquet/options.js';
import { FORMATS, isGzipName, type WriteFormat } from '../formats/registry.js';
import { fixedInWriting, mergeOptions } from '../formats/spark-options.js';
import { newBudget } from '../memory.js';
import { checkOptions, overlay, type Rule, type Settings, WARNING_RULES } from '../options.js';
import { gather } from '../storage/chunks.js';
import { gzipped } from '../storage/gzip.js';
import { isLocation, resolveLocation } from '../storage/location.js';
import { eitherSignal, pull } from '../storage/pull.js';
import { type Sink, writeToSink } from '../storage/sink.js';
import { SIGNAL } from '../storage/source.js';
import { StructField, StructType } from '../types/index.js';
import { reportWarnings, WarningLog, type WarningOptions } from '../warnings.js';
import type { Destination, Parts } from '../write/destination.js';
import { fileDestination } from '../write/file.js';
import { writeRows } from '../write/write.js';
import { renameIgnoringCase } from './reshape.js';
import { stepSettings } from './steps/step.js';

/** Options of every writer. */
export interface WriteOptions extends PartitionOptions, WarningOptions {
  /** Stops the writing and fails with the signal's reason. A path keeps its old file. */
  readonly signal?: AbortSignal;
}

/** One call of a writer. */
export interface WriteCall {
  readonly parts: Parts;
  /** The `signal` that a stream was read with also stops its writing. */
  readonly settings: Settings & Pick<WriteOptions, 'signal'> & { readonly sampleRows?: number };
  /** The options from before the call. */
  readonly chained: object;
  readonly given: object;
}

type Checked = WriteOptions & { readonly compression?: string };

/** A binary format compresses its own pages. */
const isText = (format: WriteFormat): boolean => !FORMATS[format].signature;
const asksForGzip = (format: WriteFormat, { compression }: Checked): boolean =>
  isText(format) && compression === 'gzip';

/** The bytes of one file, as they are asked for. */
export async function* fileChunks(
  format: WriteFormat,
  call: WriteCall,
  cancelled?: AbortSignal,
): AsyncGenerator<Uint8Array> {
  const options = await checkedOptions(format, call, {});
  const { encode, settings } = await prepare(format, call, options, false);
  const signal = eitherSignal(settings.signal, cancelled);
  const warnings = new WarningLog(settings);
  const chunks = encode(call.parts(signal, { mayRestart: false, source: {} }), warnings);
  yield* pull(asksForGzip(format, options) ? gzipped(chunks) : chunks, signal);
  reportWarnings(warnings.take(), settings);
}

export const fileBytes = (format: WriteFormat, call: WriteCall): Promise<Uint8Array<ArrayBuffer>> =>
  gather(fileChunks(format, call), newBudget(call.settings)?.account());

export async function writeFiles(format: WriteFormat, sink: Sink, call: WriteCall, isSave: boolean): Promise<void> {
  const given = await checkedOptions(format, call, PARTITION_RULES);
  const target = isLocation(sink) ? await resolveLocation(sink, 'Pass a WritableStream.') : undefined;
  // Only a disk has pipes, and a bucket would take a request to say so.
  const isStored = !!target && !(target.store.realKey && (await target.store.kindOf(target.key)) === 'pipe');
  const isGzipFile = isStored && isGzipName(target.key);
  if (isGzipFile && isText(format) && given.compression === 'none') {
    throw new RowforgeError('INVALID_OPTION', "compression is 'none', and the name ends in .gz.");
  }
  const gzip = asksForGzip(format, given);
  const gzipsFolder = isStored && !isGzipFile && gzip;
  const needsMode = isStored && (isSave || gzipsFolder || given.maxRecordsPerFile !== undefined);
  const options = { ...given, mode: given.mode ?? (needsMode && !given.overwrite ? 'error' : undefined) } as const;
  const isPlain =
    (options.partitionBy ?? options.mode ?? options.maxRecordsPerFile) === undefined &&
    options.partitionOverwriteMode !== 'dynamic' &&
    !gzipsFolder;
  if (isPlain && options.overwrite === false) {
    throw new RowforgeError('INVALID_OPTION', 'overwrite is for partitionBy. A single file is always replaced.');
  }
  const { encode, settings } = await prepare(format, call, options, !!target);
  const { signal } = settings;

  async function destination(): Promise<Destination> {
    if (!isPlain) {
      const { destinationFor } = await import('../folders/modes.js');
      return destinationFor(target, { format, encode, signal, options, gzip, settings: stepSettings(call.settings) });
    }
    // A program that chains its options was written for Spark, which makes the folders above a path.
    const makeFolders = Object.keys(call.chained).length > 0;
    return fileDestination(encode, (chunks, warnings) =>
      writeToSink(sink, gzip && !isStored ? gzipped(chunks) : chunks, { signal, warnings, makeFolders }),
    );
  }

  try {
    const parts = withPartitionNames(call.parts, options);
    const { warnings } = await writeRows(parts, await destination(), { ...settings, isSeenAtOnce: !isStored });
    reportWarnings(warnings, settings);
  } catch (error) {
    if (options.mode !== 'ignore' || (error as RowforgeError | undefined)?.code !== 'PATH_ALREADY_EXISTS') throw error;
  }
}

/** One commit to a Delta table. */
export async function writeTable(sink: Sink, { parts, settings, chained, given }: WriteCall): Promise<void> {
  const { SAVE_RULES, saveTable } = await import('../delta/data-source.js');
  const options: WriteOptions = mergeOptions(chained, given, [SAVE_RULES], fixedInWriting('delta'));
  checkOptions(options, SAVE_RULES);
  const signal = eitherSignal(options.signal, settings.signal);
  await saveTable(sink, withPartitionNames(parts, options), settings, { ...options, signal });
}

async function checkedOptions(
  format: WriteFormat,
  { chained, given }: WriteCall,
  sinkRules: Record<string, Rule>,
): Promise<Checked> {
  const encoder = await FORMATS[format].encoder({}, { isNamed: false, isAppended: false });
  const rules = { ...encoder.rules, ...sinkRules, ...WARNING_RULES, signal: SIGNAL };
  const options = mergeOptions(chained, given, [rules], fixedInWriting(format));
  checkOptions(options, rules);
  return options;
}

/** Makes the format's encoder, and finds what becomes of the writer's warnings and what stops it. */
async function prepare(format: WriteFormat, call: WriteCall, options: WriteOptions, isNamed: boolean) {
  const isAppended = options.mode === 'append' || options.partitionOverwriteMode === 'dynamic';
  const { signal, onWarning, strict, ignoreWarnings, maxMemoryBytes } = call.settings;
  const { threads = call.settings.threads } = options as ParquetWriteOptions;
  const forEncoder: object = { ...options, maxMemoryBytes, threads, streams: call.settings.sampleRows !== undefined };
  const { encode, threadTask } = await FORMATS[format].encoder(forEncoder, { isNamed, isAppended });
  // A reader's options settle nothing for a writer, though some have the same names.
  const settings = overlay({ onWarning, strict, ignoreWarnings, named: [] }, options);
  return {
    encode,
    settings: { ...settings, maxMemoryBytes, threadTask, signal: eitherSignal(options.signal, signal) },
  };
}

/** Spark finds a partition's column in any letter case, and names the folders as `partitionBy` has it. */
function withPartitionNames(parts: Parts, { partitionBy }: WriteOptions): Parts {
  if (partitionBy === undefined) return parts;
  const keys = [partitionBy].flat();
  const nameOf = (name: string) =>
    keys.find((key) => key === name) ?? keys.find((key) => key.toLowerCase() === name.toLowerCase()) ?? name;
  const renamed = ({ fields }: StructType, names: readonly string[]) =>
    new StructType(
      fields.map(
        ({ name, dataType, nullable, metadata }, at) =>
          new StructField(names[at] ?? name, dataType, nullable, metadata),
      ),
    );
  return async function* (signal, attempt) {
    const { table } = attempt ?? {};
    const adjust = (inferred: StructType) => {
      const names = inferred.fieldNames();
      return renamed(table?.adjust?.(renamed(inferred, names.map(nameOf))) as StructType, names);
    };
    const reading = attempt && table ? { ...attempt, table: { ...table, nameOf, adjust } } : attempt;
    for await (const part of parts(signal, reading)) yield renameIgnoringCase(part, keys);
  };
}
