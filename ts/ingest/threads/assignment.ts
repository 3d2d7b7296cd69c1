import { StructField, StructType } from '../../types/index.js';
import { Route } from '../../wasm/abi.js';
import { Inference } from '../infer/inference.js';
import { widen } from '../infer/widen.js';
import type { Ingestion } from '../ingestion.js';
import type { Plan } from '../lanes/fixed-tree.js';
import { VOID } from '../lanes/lane.js';
import type { CsvFile } from '../text/csv.js';
import type { TextFile } from '../text/files.js';
import type { Passage } from '../text/passage.js';
import type { Job, Reading } from './job.js';
import { lanesInOrder, recordsOf } from './read-piece.js';

/** A job, and the state of the ingestion that it was drawn up from. */
export class Assignment {
  readonly job: Job;
  readonly #ingestion: Ingestion;
  readonly #schema: StructType;
  readonly #basis: unknown;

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
    if (counts && (!state.sample.isWhole || tree.root.columns.length === 0)) return undefined;
    if (counts && tree.lanes.some(({ onObject }) => onObject === Route.Entries)) return undefined;
    const { schema, ...plan } = counts ? planSoFar(state) : state;
    const cloneable = Object.entries(tree.settings).filter(
      ([, value]) => typeof value !== 'function' && (typeof value !== 'object' || Array.isArray(value)),
    );
    // Without verification, a key that the schema lacks would pass unseen.
    const settings = { ...Object.fromEntries(cloneable), ...(counts && { verifySchema: true }) } as Job['settings'];
    const { names, dialect } = file as CsvFile;
    const csv = tree.medium === 'csv' ? { names, dialect } : undefined;
    return new Assignment(ingestion, { plan, schema: schema.json(), settings, csv, counts }, schema);
  }

  /** Whether the schema is still the job's. */
  get holds(): boolean {
    return this.#basis === basisOf(this.#ingestion);
  }

  /** Takes a reading in, as if its passage had been scanned here. */
  adopt({ batches, censuses }: Reading, passage: Passage): void {
    const ingestion = this.#ingestion;
    const { state, rows: firstRow } = ingestion;
    const records = recordsOf(this.job, passage);
    for (const { position, batch } of batches) ingestion.adopt(records, position, batch, this.#schema);
    if (!(state instanceof Inference)) return;

    let changed = false;
    for (const [at, { census }] of lanesInOrder(state.tree.root).entries()) {
      const { kinds, tallies, nulls, firstNullRow } = censuses[at];
      changed ||= (kinds & ~census.kinds) !== 0;
      census.kinds |= kinds;
      census.nulls += nulls;
      if (census.firstNullRow < 0 && firstNullRow >= 0) census.firstNullRow = firstRow + firstNullRow;
      for (const { kind, count, firstRow: row } of tallies) {
        const known = census.tallyOf(kind);
        if (known) known.count += count;
        else census.tallies.push({ kind, count, firstRow: firstRow + row });
      }
    }
    if (changed) widen(state.tree);
  }
}

function basisOf({ state }: Ingestion): unknown {
  return state instanceof Inference ? state.tree.root.type : state;
}

/** A column of CSV with no value yet is a string only until it has one, so here it is void. */
function planSoFar({ tree }: Inference): Plan {
  const { root } = tree;
  const fields = root.columns.map(({ name, type, census }) => new StructField(name, census.kinds ? type : VOID));
  const schema = new StructType(fields);
  return { schema, declared: false, lenient: true, wrapped: !!tree.wrapper, tupleWidth: root.positions?.length };
}
