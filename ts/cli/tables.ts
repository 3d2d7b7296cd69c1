// Delta tables as the command's input and output. Their code is loaded only when there is one.
import type { CommitOptions, TableOptions, TableReadOptions } from '../delta/index.js';
import { castContents, formatCaster, readSchemaInput, withHintsAndRescue } from '../formats/arrow/index.js';
import { COLUMNAR_READ_RULES } from '../formats/parquet/options.js';
import { contentsOf } from '../frame/data-frame.js';
import { streamOf } from '../frame/stream.js';
import { DEFAULT_LIMITS } from '../limits.js';
import type { Settings } from '../options.js';
import type { Format } from '../session/formats.js';
import { resolveLocation } from '../storage/location.js';
import { joinKey } from '../storage/store.js';
import type { Parts } from '../write/destination.js';
import { type Invocation, optionsFor, UsageError } from './arguments.js';
import { warn } from './terminal.js';

/** Whether an operand names a table that exists. So does an output in a bucket, if its name gives no format. */
export async function isTable(operand: string, isOutput = false): Promise<boolean> {
  const { store, key } = await resolveLocation(operand);
  if (isOutput && !store.realKey) return true;
  // If the log cannot be looked for, the reading of the operand itself reports why.
  return (await store.kindOf(joinKey(key, '_delta_log')).catch(() => 'nothing')) === 'folder';
}

/** Opens a table with those of `settings` that a table takes. */
async function open(location: string, settings: Settings, options: TableOptions = {}) {
  const { openTable } = await import('../delta/index.js');
  const { timeZone, strict, ignoreWarnings, onWarning } = settings;
  const limits = Object.fromEntries(Object.keys(DEFAULT_LIMITS).map((name) => [name, Reflect.get(settings, name)]));
  return openTable(location, { ...limits, timeZone, strict, ignoreWarnings, onWarning, ...options });
}

/** A table, read as a file with a schema of its own is. */
export const TABLE_READER: Format<string, TableReadOptions> = {
  // The table checks the version.
  rules: { columns: COLUMNAR_READ_RULES.columns, version: ['', () => true] },
  async *read(location, settings) {
    const { columns, version, signal } = settings;
    const { declared } = readSchemaInput(settings);
    const withFormats = formatCaster(settings);
    let firstRow = 0;
    for await (const frame of (await open(location, settings)).readStream({ columns, version, signal })) {
      const part = contentsOf(frame);
      const cast = declared
        ? castContents(part, declared, settings, firstRow)
        : withFormats(withHintsAndRescue(part, settings, firstRow), firstRow);
      yield { ...cast, readFrom: part.readFrom };
      firstRow += frame.count();
    }
  },
};

/** Checks the flags, and returns a function that commits rows to the table that is the second operand. */
export function tableSaver(invocation: Invocation): (parts: Parts, settings: Settings) => Promise<void> {
  const location = invocation.operands[1];
  const {
    mode = 'append',
    appId,
    version,
    ...options
  } = optionsFor('write', 'delta', invocation) as TableOptions & CommitOptions & { mode?: string };
  if (location === '-') throw new UsageError('a table is a folder, so it cannot go to standard output.');
  if (mode !== 'append' && mode !== 'overwrite')
    throw new UsageError("for a table, --write-mode is 'append' or 'overwrite'.");
  if ((appId === undefined) !== (version === undefined))
    throw new UsageError('--app-id and --app-version go together.');
  return async (parts, settings) => {
    const { schemaHints, rescuedDataColumn } = settings;
    const table = await open(location, settings, { ...options, schemaHints, rescuedDataColumn });
    const { isRepeat } = await table[mode](streamOf(parts, settings), { appId, version });
    if (isRepeat && !invocation.flags.quiet) warn(`The table has version ${version} of ${appId} already.`);
  };
}
