import type { Batch, Column } from '../columns/column.js';
import type { Contents } from '../columns/contents.js';
import { RowforgeError } from '../errors.js';
import type { Settings } from '../options.js';
import type { SchemaInput, StructType } from '../types/index.js';
import type { Engine } from '../wasm/engine.js';
import { returnEngine, takeEngine } from '../wasm/pool.js';
import { fillBatch, finishBatch, replay } from './batch.js';
import { type Carry, carrier } from './infer/carry.js';
import { findConflict } from './infer/conflicts.js';
import { evidenceOf } from './infer/evidence.js';
import { Inference } from './infer/inference.js';
import { applyNames } from './infer/names.js';
import { Sample } from './infer/sample.js';
import { FixedTree, type Plan } from './lanes/fixed-tree.js';
import { OpenTree } from './lanes/open-tree.js';
import type { LaneTree, Medium } from './lanes/tree.js';
import type { Records } from './records.js';
import { readSchema } from './schema.js';
import { keepSpecimens } from './specimens.js';
import { Rejecter } from './verify/modes.js';

/** The way of one input through the kernels: records are added, and verified batches are taken. It must be closed. */
export class Ingestion {
  /** The number that the next row has in errors. */
  rows = 0;
  readonly #engine: Engine;
  readonly #settings: Settings;
  readonly #medium: Medium;
  readonly #rejecter = new Rejecter();
  #batches: Batch[] = [];
  /** Until the schema is settled there is an inference, and from then on a plan. */
  #inference: Inference | undefined;
  #plan: Plan | undefined;
  #tree: FixedTree | undefined;
  #evidence: Contents['evidence'];
  #names: readonly string[] = [];
  #namesMeetKeys = false;

  constructor(schema: SchemaInput, settings: Settings, medium: Medium, sampleRows = Infinity) {
    const given = readSchema(schema, settings);
    this.#settings = settings;
    this.#medium = medium;
    this.#engine = takeEngine();
    if (Array.isArray(given)) {
      this.#names = given;
      const tree = new OpenTree(this.#engine, settings, medium, given);
      this.#inference = new Inference(tree, new Sample(settings.samplingRatio, sampleRows));
    } else this.#plan = given;
  }

  /** Whether the schema is settled. Until then, records that were added may be read again, and must stay as they are. */
  get isSettled(): boolean {
    return this.#plan !== undefined;
  }

  /** The lanes that the next batch will go to. */
  get tree(): LaneTree {
    return this.#inference?.tree ?? this.#fixedTree();
  }

  get hasOutput(): boolean {
    return this.#batches.length > 0;
  }

  /** Takes in every whole record from `start` on, and returns the position after them. */
  add(records: Records, start = 0): number {
    let position = start;
    let rows: number;
    do {
      if (this.#inference) rows = this.#inference.read(records, position);
      else {
        rows = fillBatch(this.#fixedTree(), records, position, Infinity);
        if (rows > 0) this.#finish(records, this.rows);
      }
      this.rows += rows;
      position = records.next;
      if (this.#inference?.isComplete) this.#settle(this.#inference);
    } while (rows > 0 && records.hasMore(position));
    return position;
  }

  /** The inference, until the schema is settled, and from then on the plan. */
  get state(): Inference | Plan {
    return this.#inference ?? (this.#plan as Plan);
  }

  /** Takes in a batch that was packed elsewhere without a fault, under the schema so far. */
  adopt(records: Records, position: number, batch: Batch, schema: StructType): void {
    if (this.#inference) this.#inference.draft(records, position, batch.length, { batch, schema });
    else this.#batches.push(batch);
    this.rows += batch.length;
  }

  /** The batches and rejects since the last call. It settles the schema from the rows so far. */
  take(): Contents {
    if (this.#inference) this.#settle(this.#inference);
    const { schema } = this.#plan as Plan;
    const batches = this.#batches.filter(({ length }) => length > 0);
    const contents = { schema, batches, rejects: this.#rejecter.take(), evidence: this.#evidence };
    this.#batches = [];
    return this.#names.length > 0 ? applyNames(contents, this.#names, this.#namesMeetKeys) : contents;
  }

  close(): void {
    keepSpecimens(this.#engine);
    returnEngine(this.#engine);
  }

  #fixedTree(): FixedTree {
    this.#tree ??= new FixedTree(this.#engine, this.#settings, this.#medium, this.#plan as Plan);
    return this.#tree;
  }

  #finish(records: Records, firstRow: number): void {
    this.#batches.push(finishBatch(this.#fixedTree(), records, firstRow, this.#rejecter) as Batch);
  }

  /** Fixes the schema, and brings every batch that inference has seen under it, in order. */
  #settle(inference: Inference): void {
    const { tree, drafts, doom } = inference;
    const plan = inference.conclude();
    if (drafts.length === 0 && plan.schema.fields.length === 0) {
      const advice = "Declare a schema with types, such as 'name: string, age: int'.";
      throw new RowforgeError('CANNOT_INFER_EMPTY_SCHEMA', 'there are no rows to infer a schema from.', { advice });
    }
    const conflict = !doom && this.#settings.conflicts !== 'string' && findConflict(tree);
    if (conflict) throw conflict;
    this.#inference = undefined;
    this.#rejecter.foreseen = inference.dropped;
    // A conflict is not what stopped a doomed input, so its values pass as text.
    this.#plan = doom ? { ...plan, lenient: true } : plan;
    const evidence = tree.root.columns.map((lane) => evidenceOf(lane, this.#medium));
    this.#evidence = () => evidence;
    if (plan.tupleWidth !== undefined) this.#names = [];
    this.#namesMeetKeys = tree.root.census.ranked === 0 && !plan.wrapped;

    const carriers = new Map<StructType, Carry | undefined>();
    for (const draft of drafts) {
      const { packed } = draft;
      // Only an earlier row can have a better claim to the error.
      const rows = Math.min(draft.rows, (doom?.row ?? Infinity) - draft.firstRow);
      if (packed?.schema === plan.schema) {
        this.#batches.push(packed.batch);
        continue;
      }
      if (packed && !carriers.has(packed.schema)) carriers.set(packed.schema, carrier(packed.schema, plan.schema));
      const carry = packed && carriers.get(packed.schema);
      if (packed && carry) {
        const { length, columns } = packed.batch;
        this.#batches.push({ length, columns: carry({ length, children: columns } as Column).children });
      } else
        replay(this.#fixedTree(), { ...draft, rows }, undefined, (firstRow) => this.#finish(draft.records, firstRow));
    }
    if (doom) throw doom;
  }
}
