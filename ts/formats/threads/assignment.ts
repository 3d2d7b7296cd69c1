import { Inference } from '../../ingest/infer/inference.js';
import { widen } from '../../ingest/infer/widen.js';
import type { Ingestion } from '../../ingest/ingestion.js';
import { VOID } from '../../ingest/kinds.js';
import type { SchemaPlan } from '../../ingest/lanes/fixed-tree.js';
import type { Lane } from '../../ingest/lanes/lane.js';
import type { LaneTree } from '../../ingest/lanes/tree.js';
import type { Cases } from '../../ingest/warnings/flags.js';
import { cloneableSettings } from '../../threads/cloneable.js';
import { StructField, StructType } from '../../types/index.js';
import { Route } from '../../wasm/abi.js';
import { isExamined } from '../csv/cells.js';
import type { CsvFile } from '../csv/csv-file.js';
import { stateOf } from '../csv/state.js';
import type { TextChunk } from '../text/text-chunk.js';
import type { TextFile } from '../text/text-file.js';
import type { Job, PieceResult } from './job.js';
import { lanesInOrder, recordsOf, showsOtherAmounts } from './read-piece.js';

/** A job, and the state of the ingestion that it was drawn up from. */
export class Assignment {
  readonly job: Job;
  readonly #ingestion: Ingestion;
  readonly #schema: StructType;
  #basis: unknown;

  private constructor(ingestion: Ingestion, job: Job, schema: StructType) {
    this.#schema = schema;
    this.job = job;
    this.#ingestion = ingestion;
    this.#basis = basisOf(ingestion);
  }

  /** Undefined while pieces cannot be read apart: before any row, within a sample, or with a dictionary's keys to count. */
  static of(ingestion: Ingestion, file: TextFile): Assignment | undefined {
    const { state, tree } = ingestion;
    const counts = state instanceof Inference;
    if (tree.isWaiting) return undefined;
    if (counts && (!state.packsEarly || tree.root.columns.length === 0)) return undefined;
    if (counts && tree.lanes.some(({ onObject, declared }) => !declared && onObject === Route.Entries))
      return undefined;
    const { schema, whole: _, columnNames, ...plan } = counts ? planSoFar(state) : state;
    // Without verification, a key that the schema lacks would pass unseen.
    const settings = { ...cloneableSettings(tree.settings), ...(counts && { verifySchema: true }) } as Job['settings'];
    const { names, fieldIndexes, dialect } = file as CsvFile;
    const { columns } = tree.root;
    const csv = dialect && { names, fieldIndexes, dialect, examined: counts ? columns.map(isExamined) : undefined };
    const facts = csv && columns.map((lane) => stateOf(lane).facts);
    return new Assignment(
      ingestion,
      {
        plan: { ...plan, facts, amountFacts: structuredClone(tree.amountFacts) },
        schema: schema.json(),
        settings,
        csv,
        counts,
        table: tableOf(tree),
      },
      schema,
    );
  }

  /** Whether the schema, and what is known of each column of cells, are still the job's. */
  get holds(): boolean {
    const { plan, csv } = this.job;
    const { tree } = this.#ingestion;
    const { root, isWaiting } = tree;
    const isSame = (lane: Lane, at: number): boolean =>
      stateOf(lane).facts === plan.facts?.[at] && (!csv?.examined || csv.examined[at] === isExamined(lane));
    return (
      this.#hasSamePlan() && !isWaiting && !showsOtherAmounts(this.job, tree) && (!csv || root.columns.every(isSame))
    );
  }

  /** A new kind of value makes a new schema object, which is often equal to the last, as when a double is whole. */
  #hasSamePlan(): boolean {
    const { state } = this.#ingestion;
    const basis = basisOf(this.#ingestion);
    if (basis === this.#basis) return true;
    if (!(state instanceof Inference) || !state.packsEarly) return false;
    const { schema, wrapped, tupleWidth } = planSoFar(state);
    const { plan } = this.job;
    if (schema.json() !== this.job.schema || wrapped !== plan.wrapped || tupleWidth !== plan.tupleWidth) return false;
    this.#basis = basis;
    return true;
  }

  /** Takes a reading in, as if its chunk had been scanned here. */
  adopt({ batches, skipped, laneCounts }: PieceResult, textChunk: TextChunk): void {
    const ingestion = this.#ingestion;
    const { state, rows: firstRow } = ingestion;
    const records = recordsOf(this.job, textChunk);
    const placed = (all: readonly Cases[]): Cases[] =>
      all.map((cases) => ({ ...cases, file: textChunk.file, line: textChunk.firstLine + (cases.line ?? 0) }));
    for (const { position, batch, cases } of batches) {
      ingestion.adopt(records, position, { batch, cases: placed(cases) }, this.#schema);
    }
    ingestion.adoptSkipped(placed(skipped));
    if (!(state instanceof Inference)) return;

    let changed = false;
    for (const [at, { kindCounts }] of lanesInOrder(state.tree.root).entries()) {
      const { kinds, byKind, nulls, firstNullRow } = laneCounts[at];
      changed ||= (kinds & ~kindCounts.kinds) !== 0;
      kindCounts.kinds |= kinds;
      kindCounts.nulls += nulls;
      if (kindCounts.firstNullRow < 0 && firstNullRow >= 0) kindCounts.firstNullRow = firstRow + firstNullRow;
      for (const { kind, count, firstRow: row } of byKind) {
        const known = kindCounts.entryOf(kind);
        if (known) known.count += count;
        else kindCounts.byKind.push({ kind, count, firstRow: firstRow + row });
      }
    }
    if (changed) widen(state.tree);
  }
}

/** The table's types under the source's names. A thread gives up at a value to rescue, so it needs no more than that. */
function tableOf({ settings: { table }, root, lanes }: LaneTree): Job['table'] {
  const fields = root.columns.flatMap(({ name, binding }) =>
    binding?.type ? new StructField(name, binding.type, binding.nullable) : [],
  );
  const formats =
    table?.formats &&
    Object.fromEntries(lanes.flatMap(({ path, format }) => (format ? [[path, format.parsed.options]] : [])));
  return table && { schema: new StructType(fields).json(), formats, hasSteps: table.hasSteps, isSeen: table.isSeen };
}

function basisOf({ state }: Ingestion): unknown {
  return state instanceof Inference ? state.tree.root.type : state;
}

/** A column of CSV with no value yet is a string only until it has one, so here it is void. */
function planSoFar({ tree }: Inference): SchemaPlan {
  const { root } = tree;
  const fields = root.columns.map(
    ({ name, type, nullable, kindCounts, hint, binding, format }) =>
      new StructField(name, kindCounts.kinds || hint || binding?.type || format?.type ? type : VOID, nullable),
  );
  const schema = new StructType(fields);
  return { schema, declared: false, lenient: true, wrapped: !!tree.wrapper, tupleWidth: root.positions?.length };
}
