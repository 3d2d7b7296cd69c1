// The parts of a stream: under the schema of a sample, or of every row where the source can be read again.

import type { Contents } from '../columns/contents.js';
import { allowFreeing } from '../columns/free.js';
import { partsWithWarnings } from '../columns/with-warnings.js';
import { rulesCode } from '../frame/rules-code.js';
import { before } from '../frame/steps/effect.js';
import { SchemaScan } from '../ingest/infer/schema-scan.js';
import type { ReadRequest, ReadSettings } from '../ingest/settings.js';
import { inTableZone } from '../ingest/table-types.js';
import { hasRules, type RuleOptions } from '../rule-options.js';
import { eitherSignal } from '../storage/pull.js';
import type { SourceOptions } from '../storage/source.js';
import type { StructType } from '../types/index.js';
import { mergeWarnings, type Warning, WarningLog } from '../warnings.js';
import { type Parts, SchemaChanged, type WriteAttempt } from '../write/destination.js';
import { type Format, type WhereOptions, withRules } from './formats.js';

type StreamSettings = ReadSettings & Pick<SourceOptions, 'signal'>;

/** A pass that hands no rows on has the threads to itself. */
const ONLY_COUNTS = { writerTask: undefined };

/** By write, what its first attempt learned. */
const learned = new WeakMap<
  WriteAttempt['source'],
  { readonly scan: SchemaScan; readonly warnings: readonly Warning[] }
>();

export function streamParts<From, Given>(
  plain: Format<From, Given>,
  source: From,
  settings: ReadRequest & RuleOptions & Given,
): Parts {
  const mayTakeRules = plain.infers && settings.mode === 'FAILFAST' && !settings.schema && !hasRules(null, settings);
  async function* read(own: StreamSettings & Given, attempt?: WriteAttempt): AsyncGenerator<Contents> {
    // Here the destination's rules see each value as it is written, and know its line.
    const offered = mayTakeRules && attempt?.rules;
    if (offered) offered.isTaken = true;
    const logged = offered ? withOptions(own, offered.options) : own;
    const format = withRules(plain, logged);
    attempt = offered ? { ...(attempt as WriteAttempt), table: offered.table } : attempt;
    const forWrite = attempt && { onPart: allowFreeing, writerTask: attempt.threadTask };
    const given = underTable(format, { ...logged, ...forWrite }, attempt);
    const scans = wantsEveryRow(given, attempt);
    const canScan = (scans || given.table) && (await format.canScan?.(source));
    if (attempt?.mayRestart && canScan) attempt.source.canReadAgain = true;
    if (!scans || !canScan) return yield* format.read(source, given);
    // Every pass is under the same types, whatever the rows that are handed on early add to the table.
    const schema = given.table?.schema() as StructType;
    const table = given.table && { ...given.table, schema: () => schema };
    yield* scanning((pass) => format.read(source, { ...given, ...pass, table, sampleRows: Infinity }), given, attempt);
  }
  return async function* (signal, attempt) {
    if (settings.maxDelayMs === undefined) {
      return yield* partsWithWarnings({ ...settings, signal }, (logged) => read(logged, attempt));
    }
    // A batch may be handed on while the source is silent, and leaving the loop must not wait for it to speak.
    const left = new AbortController();
    const parts = partsWithWarnings({ ...settings, signal: eitherSignal(signal, left.signal) }, (logged) =>
      read(logged, attempt),
    );
    try {
      for (let next = await parts.next(); !next.done; next = await parts.next()) yield next.value;
    } finally {
      left.abort();
      await parts.return(undefined);
    }
  };
}

/** The reader's own `formats` add to those of `options`. */
function withOptions<Given extends StreamSettings>(settings: Given, options: Partial<StreamSettings>): Given {
  const formats = (settings.formats ?? options.formats) && { ...options.formats, ...settings.formats };
  return {
    ...settings,
    ...options,
    formats,
    rescuedDataColumn: settings.rescuedDataColumn ?? options.rescuedDataColumn,
  };
}

/** `settings` with the zone and the types of the table that the rows are bound for, unless they have their own. */
export function underTable<Given extends ReadRequest & WhereOptions>(
  { infers }: Pick<Format<never, never>, 'infers'>,
  settings: Given,
  attempt?: WriteAttempt,
): Given {
  const { schema, where, args } = settings;
  const zoned = inTableZone(settings, attempt?.table);
  if (!attempt?.table || !infers || (schema && !Array.isArray(schema))) return zoned;
  if (where === undefined) return { ...zoned, table: attempt.table };
  // The condition sees what that of a `filter` would.
  const tests = rulesCode().parseCondition(where, args, settings).columns;
  return { ...zoned, table: before({ tests }, attempt).table };
}

/** Unasked, only a write that would otherwise fail on a late row looks at them all. */
function wantsEveryRow(settings: StreamSettings, attempt?: WriteAttempt): boolean {
  const { schema, sampleRows, samplingRatio, named, mode, verifySchema, rescuedDataColumn } = settings;
  if ((schema && !Array.isArray(schema)) || samplingRatio !== 1) return false;
  const wouldFail = mode === 'FAILFAST' && verifySchema && rescuedDataColumn === undefined;
  return named.includes('sampleRows') ? sampleRows === Infinity : attempt !== undefined && wouldFail;
}

async function* scanning(
  read: (pass: Pick<ReadSettings, 'scan' | 'warnings' | 'writerTask'>) => AsyncIterable<Contents>,
  settings: StreamSettings,
  attempt?: WriteAttempt,
): AsyncGenerator<Contents> {
  let known = attempt && learned.get(attempt.source);
  if (!known) {
    const scan = new SchemaScan(new WarningLog(settings), attempt?.mayRestart ?? false, attempt?.holdsRows);
    let hasYielded = false;
    try {
      // These warnings count only if the pass turns out to be the last.
      const warnings = new WarningLog(settings);
      for await (const part of read({ scan, warnings, ...(!attempt?.mayRestart && ONLY_COUNTS) })) {
        if (!scan.isComplete) continue;
        if (scan.result) settings.warnings.merge(mergeWarnings([scan.warnings.take(), warnings.take()]));
        hasYielded = true;
        yield part;
      }
      if (scan.isComplete) return;
      while (!scan.result) for await (const _ of read({ scan, warnings: new WarningLog(settings), ...ONLY_COUNTS }));
    } finally {
      scan.close();
    }
    known = { scan, warnings: scan.warnings.take() };
    if (attempt && hasYielded) {
      learned.set(attempt.source, known);
      throw new SchemaChanged();
    }
  }
  settings.warnings.merge(known.warnings);
  yield* read({ scan: known.scan, warnings: settings.warnings });
}
