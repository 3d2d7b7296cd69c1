import { DataType, type StructType } from '../../types/index.js';
import { Layout } from '../../wasm/abi.js';
import { returnEngine, takeEngine } from '../../wasm/pool.js';
import { fillBatch, finishBatch } from '../batch.js';
import { observe } from '../infer/observe.js';
import { FixedTree } from '../lanes/fixed-tree.js';
import type { Lane } from '../lanes/lane.js';
import type { Records } from '../records.js';
import { csvRows } from '../text/csv.js';
import { JsonRecords } from '../text/json-records.js';
import { Passage } from '../text/passage.js';
import { timePatterns } from '../text/pattern.js';
import type { Part, StoredText } from '../text/stored.js';
import { tuning } from '../tuning.js';
import type { Job, Reading } from './job.js';
import { LF } from './parts.js';

/** The lanes of a schema in an order that any tree of it shares. */
export const lanesInOrder = (lane: Lane): Lane[] => [lane, ...lane.columns.flatMap(lanesInOrder)];

export function recordsOf({ csv, settings }: Job, passage: Passage): Records {
  return csv ? csvRows(csv, settings)(passage) : new JsonRecords(passage, Layout.Lines, timePatterns(settings));
}

/** Piece after piece comes with the same schema. */
let last: { readonly json: string; readonly schema: StructType } | undefined;

function schemaOf({ schema: json, settings: { maxDepth, maxFields } }: Job): StructType {
  if (last?.json !== json) last = { json, schema: DataType.fromJson(json, { maxDepth, maxFields }) as StructType };
  return last.schema;
}

/** This thread's one window, which stays in its cache. */
let buffer = new Uint8Array();

/**
 * Reads a piece on the assumption that it starts at a record and holds only good ones. If anything is otherwise, it
 * gives undefined, and the piece is left to the scanner that reads the file in order, with its rules and its messages.
 */
export function readPiece(job: Job, part: Part, read: StoredText['read']): Reading | undefined {
  const engine = takeEngine();
  try {
    const tree = new FixedTree(engine, job.settings, job.csv ? 'csv' : 'json', { ...job.plan, schema: schemaOf(job) });
    if (buffer.length !== tuning.windowBytes) buffer = new Uint8Array(tuning.windowBytes);
    const batches: Reading['batches'][number][] = [];
    let lines = 0;
    let isAscii = true;
    for (let done = 0, firstRow = 0; done < part.length; ) {
      const window = read({ offset: part.offset + done, length: Math.min(buffer.length, part.length - done) }, buffer);
      const passage = new Passage(window.subarray(0, window.lastIndexOf(LF) + 1), false, undefined, 0);
      const records = recordsOf(job, passage);
      for (let position = 0; ; position = records.next) {
        const rows = fillBatch(tree, records, position, Infinity);
        if (rows === 0) break;
        if (job.counts) observe(tree, firstRow);
        const batch = finishBatch(tree, records, firstRow);
        if (!batch) return undefined;
        batches.push({ position: done + position, batch });
        firstRow += rows;
      }
      if (records.next === 0) return undefined;
      const start = passage.load(tree);
      lines += passage.lineAt(tree, records.next);
      isAscii &&= !!job.csv && engine.kernels.findNonAscii(start, start + records.next) === start + records.next;
      done += records.next;
    }
    const censuses = job.counts ? lanesInOrder(tree.root).map(({ census }) => census) : [];
    return { batches, lines, isAscii, censuses };
  } catch {
    // Whatever it was, the scanner meets it again in its turn, where the row and the line are known.
    return undefined;
  } finally {
    returnEngine(engine);
  }
}
