import { resolve } from 'node:path';
import type { Contents } from '../columns/contents.js';
import type { Reject } from '../errors.js';
import { frameOf } from '../frame/data-frame.js';
import { ignore } from '../io/pull.js';
import { Writer } from '../io/writer.js';
import { preview } from '../printable.js';
import { type Invocation, inFlags, optionsFor, UsageError } from './arguments.js';
import { formatByName, withoutGz } from './detect.js';
import type { Command, FileFormat } from './flags.js';
import { openInput, type Reading } from './input.js';
import { savingRejects, summaryOf } from './rejects.js';
import { counted, drawProgress, print, terminalSink, warn } from './terminal.js';

/** One reading of the input, with its counts. */
class Tally {
  rows = 0;
  rejected = 0;
  firstReject: Reject | undefined;

  constructor(readonly invocation: Invocation) {}

  async open(reading: Partial<Reading>) {
    const { parts, settings } = await openInput(this.invocation, {
      ...reading,
      onProgress: this.invocation.flags.quiet ? ignore : drawProgress,
      onReject: (reject) => {
        this.rejected++;
        this.firstReject ??= reject;
        reading.onReject?.(reject);
      },
    });
    return { parts: this.#counting(parts), settings };
  }

  async *#counting(parts: AsyncIterable<Contents>): AsyncGenerator<Contents> {
    for await (const part of parts) {
      for (const { length } of part.batches) this.rows += length;
      yield part;
    }
  }

  /** Not even --quiet hides that rows were dropped or changed. */
  warnOfRejects(): void {
    if (!this.firstReject) return;
    const fate = this.invocation.flags.mode === 'PERMISSIVE' ? 'kept with nulls' : 'dropped';
    warn(`rowforge: ${counted(this.rejected, 'bad row')} ${fate}. The first: ${summaryOf(this.firstReject)}`);
  }
}

/** The advice at the end of a note. The rest holds names and cells, which must stay as they are. */
const HINT = /\. If [^'\n]*$/gm;

async function schema(invocation: Invocation): Promise<void> {
  const { explain, format = 'tree' } = invocation.flags;
  if (explain && format !== 'tree') throw new UsageError(`--explain cannot be printed as ${format}.`);
  const tally = new Tally(invocation);
  const { parts, settings } = await tally.open({ everyRow: true });
  for await (const part of parts) {
    if (explain) print(frameOf(part, settings).explainSchema().replace(HINT, inFlags));
    else if (format === 'tree') print(part.schema.treeString());
    else print(format === 'ddl' ? part.schema.toDDL() : part.schema.json());
    break;
  }
  tally.warnOfRejects();
}

async function show(invocation: Invocation): Promise<void> {
  const { rows = 20, 'no-truncate': truncate = true, vertical = false } = invocation.flags;
  const tally = new Tally(invocation);
  const { parts, settings } = await tally.open({});
  const read: Contents[] = [];
  for await (const part of parts) {
    read.push(part);
    // One row more tells whether these are all there are.
    if (tally.rows > (rows as number)) break;
  }
  const frame = frameOf({ ...read[0], batches: read.flatMap((part) => part.batches) }, settings);
  print(frame.showString(Math.min(rows as number, tally.rows), truncate as boolean, vertical as boolean));
  tally.warnOfRejects();
}

async function check(invocation: Invocation): Promise<void> {
  const tally = new Tally(invocation);
  await savingRejects(rejectsPath(invocation), async (save, signal) => {
    const onReject = (reject: Reject) => {
      // Set at once, because a reader that closes the pipe ends the process.
      process.exitCode = 1;
      save(reject);
      if (invocation.flags.rejects !== '-') print(summaryOf(reject));
    };
    const { parts } = await tally.open({ mode: 'DROPMALFORMED', signal, onReject });
    for await (const _ of parts);
  });
  const { rows, rejected } = tally;
  if (!invocation.flags.quiet)
    warn(`${counted(rows + rejected, 'row')} checked, ${rejected.toLocaleString('en')} bad.`);
}

async function convert(invocation: Invocation): Promise<void> {
  const { operands, flags } = invocation;
  const output = operands[1];
  const format = (flags.to as FileFormat | undefined) ?? (output === '-' ? 'json' : formatByName(output));
  if (!format) throw new UsageError(`the name ${preview(output)} does not give a format. Add --to.`);
  const isWatched = output === '-' && process.stdout.isTTY;
  if (isWatched && (format === 'arrow' || format === 'parquet')) {
    throw new UsageError(`${format} is binary, and standard output is a terminal. Name a file, or redirect it.`);
  }
  const options = optionsFor('write', format, invocation);
  if (format === 'csv' && /\.(tsv|tab)$/i.test(withoutGz(output))) options.sep ??= '\t';
  if (format === 'csv' && /\.psv$/i.test(withoutGz(output))) options.sep ??= '|';
  if (format === 'arrow' && /\.arrows$/i.test(withoutGz(output))) options.format ??= 'stream';

  const tally = new Tally(invocation);
  const rejects = rejectsPath(invocation);
  await savingRejects(rejects, async (onReject, signal) => {
    const mode = rejects === undefined ? undefined : 'DROPMALFORMED';
    const { parts, settings } = await tally.open({ mode, signal, onReject });
    const sink = isWatched ? terminalSink() : output === '-' ? process.stdout : output;
    await new Writer(() => parts, settings)[format](sink, options);
  });
  tally.warnOfRejects();
  if (process.stderr.isTTY && output !== '-' && !flags.quiet) warn(`Wrote ${counted(tally.rows, 'row')} to ${output}.`);
}

function rejectsPath({ operands: [input, output], flags }: Invocation): string | undefined {
  const path = flags.rejects as string | undefined;
  const taken = [input === '-' ? undefined : input, output];
  if (path !== undefined && taken.some((operand) => operand && resolve(operand) === resolve(path))) {
    throw new UsageError('--rejects needs a file of its own.');
  }
  return path;
}

export const RUN: Readonly<Record<Command, (invocation: Invocation) => Promise<void>>> = {
  schema,
  show,
  check,
  convert,
};
