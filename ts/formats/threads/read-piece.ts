import { fillBatch, finishBatch } from '../../ingest/batch.js';
import { observe } from '../../ingest/infer/observe.js';
import { STRINGS } from '../../ingest/kinds.js';
import { FixedTree } from '../../ingest/lanes/fixed-tree.js';
import type { Lane } from '../../ingest/lanes/lane.js';
import type { LaneTree } from '../../ingest/lanes/tree.js';
import type { Records } from '../../ingest/records.js';
import { countSkipped } from '../../ingest/warnings/cases.js';
import type { Cases } from '../../ingest/warnings/flags.js';
import { DEFAULT_RESCUED_COLUMN } from '../../options.js';
import type { StoredText } from '../../storage/stored-text.js';
import { DataType, type StructType } from '../../types/index.js';
import { Kind, RecordLayout, Target } from '../../wasm/abi.js';
import { returnEngine } from '../../wasm/pool.js';
import { takeScanningEngine } from '../../wasm/scanners.js';
import { csvRows } from '../csv/rows.js';
import { stateOf } from '../csv/state.js';
import { CSV_TRAITS } from '../csv/traits.js';
import { JsonRecords } from '../json/records.js';
import { JSON_TRAITS } from '../json/traits.js';
import { timePatterns } from '../text/pattern.js';
import { TextChunk } from '../text/text-chunk.js';
import type { Job, PieceResult } from './job.js';

const LF = 0x0a;

/** The lanes of a schema in an order that any tree of it shares. */
export const lanesInOrder = (lane: Lane): Lane[] => [lane, ...lane.columns.flatMap(lanesInOrder)];

export function recordsOf({ csv, settings }: Job, textChunk: TextChunk): Records {
  return csv
    ? csvRows(csv, settings)(textChunk)
    : new JsonRecords(textChunk, RecordLayout.Lines, timePatterns(settings));
}

/** Piece after piece comes with the same schema, and is bound for the same table. */
const lastSchemas: { rows?: [json: string, schema: StructType]; table?: [json: string, schema: StructType] } = {};

function schemaOf(of: keyof typeof lastSchemas, json: string, { maxDepth }: Job['settings']): StructType {
  if (lastSchemas[of]?.[0] !== json)
    lastSchemas[of] = [json, DataType.fromJson(json, { maxDepth, maxFields: Infinity }) as StructType];
  return lastSchemas[of][1];
}

/** Whatever a table would rescue or refuse is left to the scanner, so here every table rescues. */
function settingsOf({ settings, table }: Job): Job['settings'] {
  if (!table) return settings;
  const schema = schemaOf('table', table.schema, settings);
  return { ...settings, table: { ...table, schema: () => schema, rescuedColumn: DEFAULT_RESCUED_COLUMN } };
}

/** Whether a batch of cells shows a new fact, or has a string that inference must see. Their order matters. */
function tellsMore({ plan, csv }: Job, columns: readonly Lane[]): boolean {
  return columns.some(
    (lane, at) => stateOf(lane).facts !== plan.facts?.[at] || (csv?.examined?.[at] && lane.kinds & STRINGS),
  );
}

/** A settled long takes `-0.0` as 0. Inference would make doubles of that column where it lies, without the sign. */
const hasDoubleAsLong = ({ target, declared, kinds }: Lane): boolean =>
  target === Target.Long && !declared && (kinds & (1 << Kind.Double)) !== 0;

/** Whether a column of amounts has shown what the job does not know: its currency, its decimal mark or more places. */
export const showsOtherAmounts = ({ plan }: Job, { amountFacts }: LaneTree): boolean =>
  amountFacts.size > 0 && JSON.stringify([...amountFacts]) !== JSON.stringify([...(plan.amountFacts ?? [])]);

/** This thread's one window, which stays in its cache. */
let buffer = new Uint8Array();

/** Where the line starts that `end` cuts, if that is at most `maxBytes` before it. */
function lineStart(read: StoredText['read'], end: number, maxBytes: number): number | undefined {
  for (let reach = 1024; ; reach *= 16) {
    const length = Math.min(reach, maxBytes, end);
    const found = read({ offset: end - length, length }).lastIndexOf(LF);
    if (found >= 0) return end - length + found + 1;
    if (length < reach) return undefined;
  }
}

/**
 * Reads a piece, from the line that the first of `ends` cuts, on the assumption that a record starts there and that all
 * are good. If anything is otherwise, it gives undefined, and the piece is left to the scanner that reads the file in
 * order, with its rules and its messages.
 */
export function readPiece(job: Job, ends: readonly number[], read: StoredText['read']): PieceResult | undefined {
  const engine = takeScanningEngine();
  try {
    const first = lineStart(read, ends[0], ends[1] - ends[0]);
    if (first === undefined) return undefined;
    const tree = new FixedTree(engine, settingsOf(job), job.csv ? CSV_TRAITS : JSON_TRAITS, {
      ...job.plan,
      amountFacts: structuredClone(job.plan.amountFacts),
      schema: schemaOf('rows', job.schema, job.settings),
    });
    const batches: PieceResult['batches'][number][] = [];
    const skipped: Cases[] = [];
    let lines = 0;
    let isAscii = true;
    let [done, firstRow] = [0, 0];
    for (const end of ends.slice(1)) {
      const length = end - first - done;
      if (buffer.length < length) buffer = new Uint8Array(length + (length >> 3));
      const window = read({ offset: first + done, length }, buffer);
      const textChunk = new TextChunk(window.subarray(0, window.lastIndexOf(LF) + 1), false, undefined, lines);
      const records = recordsOf(job, textChunk);
      for (let position = 0; records.hasMore(position); position = records.next) {
        const rows = fillBatch(tree, records, position, Infinity);
        skipped.push(...countSkipped(tree, records));
        if (rows === 0) break;
        if ((job.csv && tellsMore(job, tree.root.columns)) || showsOtherAmounts(job, tree)) return undefined;
        if (job.counts && tree.filled.some(hasDoubleAsLong)) return undefined;
        if (job.counts) observe(tree, firstRow);
        const finished = finishBatch(tree, records, firstRow);
        if (!finished || finished.rescued) return undefined;
        batches.push({ ...finished, position: done + position });
        firstRow += rows;
      }
      if (records.next === 0) return undefined;
      const start = textChunk.load(tree);
      lines = textChunk.lineAt(tree, records.next);
      isAscii &&= !!job.csv && engine.kernels.findNonAscii(start, start + records.next) === start + records.next;
      done += records.next;
    }
    const laneCounts = job.counts ? lanesInOrder(tree.root).map(({ kindCounts }) => kindCounts) : [];
    return { range: { offset: first, length: done }, batches, skipped, lines, isAscii, laneCounts };
  } catch {
    // Whatever it was, the scanner meets it again in its turn, where the row and the line are known.
    return undefined;
  } finally {
    returnEngine(engine);
  }
}
