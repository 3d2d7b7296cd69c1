// The files of --rejects and --report, which are written while the input is read.
import { resolve } from 'node:path';
import { Readable } from 'node:stream';
import { type Reject, summaryOf } from '../errors.js';
import { formatByName, withoutGz } from '../formats/registry.js';
import { jsonSafe } from '../json-safe.js';
import { preview } from '../printable.js';
import { csvReport, type ReportEntry, reportEntries } from '../session/fault-report.js';
import { eitherSignal, ignore, unlessAborted } from '../storage/pull.js';
import { writeToSink } from '../storage/sink.js';
import { type Invocation, UsageError } from './arguments.js';
import { separatorByName, sinkFor } from './output.js';
import { schemaFile } from './schemas.js';

/** What a reading does with its bad rows. */
export interface RejectSaver {
  readonly save: (reject: Reject) => void;
  /** Resolves when few enough entries wait to be written that the reading may go on. */
  readonly ready: () => Promise<void>;
  /** Aborts if a file cannot be written. */
  readonly signal?: AbortSignal;
}

/** One of the two files. */
interface RejectFile<Entry> {
  readonly path: string;
  entriesOf(reject: Reject): readonly Entry[];
  chunksOf(runs: AsyncIterable<readonly Entry[]>): AsyncIterable<Uint8Array>;
}

/** The most entries that are written at a time. When as many wait, the reading waits too. */
const RUN_LENGTH = 4096;

async function* jsonLines(runs: AsyncIterable<readonly unknown[]>): AsyncGenerator<Uint8Array> {
  for await (const run of runs) yield Buffer.from(run.map((entry) => `${JSON.stringify(entry)}\n`).join(''));
}

async function* jsonArray(runs: AsyncIterable<readonly unknown[]>): AsyncGenerator<Uint8Array> {
  let before = '[';
  for await (const run of runs) {
    yield Buffer.from(`${before}\n${run.map((entry) => JSON.stringify(entry)).join(',\n')}`);
    before = ',';
  }
  yield Buffer.from(before === '[' ? '[]\n' : '\n]\n');
}

function rejectsFile(path: string): RejectFile<unknown> {
  // The advice is left out, since it is the same for row after row.
  function entriesOf(reject: Reject) {
    const { code, file, line, row, path, record } = reject;
    return [jsonSafe({ code, file, line, row, path, message: summaryOf(reject), record })];
  }
  return { path, entriesOf, chunksOf: jsonLines };
}

function reportFile(path: string, format = reportFormatOf(path)): RejectFile<ReportEntry> {
  const csv: RejectFile<ReportEntry>['chunksOf'] = (runs) => csvReport(runs, separatorByName(path));
  return { path, entriesOf: reportEntries, chunksOf: { csv, json: jsonArray, jsonl: jsonLines }[format] };
}

function reportFormatOf(path: string): 'csv' | 'json' | 'jsonl' {
  const format = path === '-' ? 'json' : formatByName(path);
  if (format === 'json') return /\.json$/i.test(withoutGz(path)) ? 'json' : 'jsonl';
  if (format === 'csv') return format;
  throw new UsageError(`a report is CSV or JSON, and the name ${preview(path)} gives neither. Add --report-format.`);
}

/** The files that the flags ask for. None may be another file of the command. */
function filesOf({ operands: [input, output], flags }: Invocation): RejectFile<unknown>[] {
  const { rejects, report, 'report-format': format } = flags as Record<string, string | undefined>;
  const taken = [input === '-' ? undefined : input, output, schemaFile(flags)];
  for (const [name, path] of Object.entries({ rejects, report })) {
    if (path !== undefined && taken.some((other) => other && resolve(other) === resolve(path)))
      throw new UsageError(`--${name} needs a file of its own.`);
    taken.push(path);
  }
  if (format !== undefined && report === undefined) throw new UsageError('--report-format goes with --report.');
  return [
    ...(rejects === undefined ? [] : [rejectsFile(rejects)]),
    ...(report === undefined ? [] : [reportFile(report, format as ReturnType<typeof reportFormatOf>)]),
  ];
}

/** Runs `work`, and writes the rejects that it saves to those files. They appear only if `work` succeeds. */
export function savingRejects(invocation: Invocation, work: (saver: RejectSaver) => Promise<void>): Promise<void> {
  const run = ([file, ...others]: RejectFile<unknown>[], saver: RejectSaver): Promise<void> =>
    file ? savingTo(file, saver, (both) => run(others, both)) : work(saver);
  return run(filesOf(invocation), { save: ignore, ready: async () => {} });
}

/** Runs `work` with a saver that writes to `file` as well as to `other`. */
async function savingTo<Entry>(
  file: RejectFile<Entry>,
  other: RejectSaver,
  work: (saver: RejectSaver) => Promise<void>,
): Promise<void> {
  const stop = new AbortController();
  let onRoom = ignore;
  const queue = new Readable({ objectMode: true, highWaterMark: RUN_LENGTH, read: () => onRoom() }).on('error', ignore);
  const saver: RejectSaver = {
    signal: eitherSignal(stop.signal, other.signal),
    save(reject) {
      other.save(reject);
      for (const entry of file.entriesOf(reject)) queue.push(entry);
    },
    async ready() {
      await other.ready();
      if (queue.readableLength < RUN_LENGTH) return;
      const room = new Promise<void>((resolve) => {
        onRoom = resolve;
      });
      await unlessAborted(room, stop.signal);
    },
  };
  let working: Promise<unknown> | undefined;
  // The work starts at the first pull, when the file is known to be writable.
  async function* runs(): AsyncGenerator<Entry[]> {
    working = work(saver).then(
      () => queue.push(null),
      (error) => queue.destroy(error),
    );
    for await (const first of queue) {
      const run: Entry[] = [first];
      while (run.length < RUN_LENGTH && queue.readableLength > 0) run.push(queue.read());
      yield run;
    }
  }
  try {
    await writeToSink(sinkFor(file.path), file.chunksOf(runs()));
  } catch (error) {
    stop.abort(error);
    await working;
    throw error;
  }
}
