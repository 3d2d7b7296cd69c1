import { advise, IGNORE_WARNINGS } from '../advice.js';
import type { Contents } from '../columns/contents.js';
import { joinRescued } from '../columns/join.js';
import { RowforgeError } from '../errors.js';
import { budgetOf } from '../memory.js';
import { fieldPath, type SchemaInput, type StructType } from '../types/index.js';
import { RowWarning } from '../wasm/abi.js';
import type { Engine } from '../wasm/engine.js';
import { returnEngine, takeEngine } from '../wasm/pool.js';
import { type Finished, fillBatch, finishBatch, type RowRange, replay, rulesOf } from './batch.js';
import { warnOfUnusedFormats } from './formats/unused.js';
import type { EmptyInstances } from './hidden-classes.js';
import { retainHiddenClasses } from './hidden-classes.js';
import { findConflict } from './infer/conflicts.js';
import { evidenceOf } from './infer/evidence.js';
import { Inference } from './infer/inference.js';
import { applyNames, type NameSource } from './infer/names.js';
import { Sample } from './infer/sample.js';
import type { InferredSchema, SchemaScan } from './infer/schema-scan.js';
import { upgraderTo } from './infer/upgrade.js';
import { widen } from './infer/widen.js';
import { FixedTree, type SchemaPlan } from './lanes/fixed-tree.js';
import { OpenTree } from './lanes/open-tree.js';
import type { LaneTree } from './lanes/tree.js';
import type { Records } from './records.js';
import { withRescued } from './rescue/column.js';
import { readSchema } from './schema.js';
import type { ReadSettings } from './settings.js';
import type { SourceTraits } from './source-traits.js';
import { Rejecter } from './verify/modes.js';
import { CaseLog, countSkipped } from './warnings/cases.js';
import type { Cases } from './warnings/flags.js';
import { hasLoneSurrogate } from './warnings/flags.js';
import { KINDS } from './warnings/kinds.js';

/** Takes one input through the kernels: records are added, and verified batches are taken. It must be closed. */
export class Ingestion {
  /** The number that the next row has in errors. */
  rows: number;
  readonly #engine: Engine;
  readonly #settings: ReadSettings;
  readonly #traits: SourceTraits & EmptyInstances;
  readonly #rejecter = new Rejecter();
  readonly #cases = new CaseLog();
  readonly #sampleRows: number;
  #finished: Finished[] = [];
  /** Under a declared schema, the rows from a value such as `03/04/2024` on, until a later one chooses its reading. */
  readonly #waiting: RowRange[] = [];
  /** Until the schema is settled there is an inference, and from then on a plan. */
  #inference: Inference | undefined;
  #plan: SchemaPlan | undefined;
  #tree: FixedTree | undefined;
  #inferred: InferredSchema | undefined;
  readonly #scan: SchemaScan | undefined;
  #names: readonly string[] = [];
  #hasTaken = false;
  /**
   * Set for a stream that is bound for a table which can gain columns. Its schema is settled for one run of `sampleRows`
   * rows at a time, and inference then goes on in the lanes that it has, so rows are read again in `#spareEngine`.
   */
  readonly #isInRuns: boolean;
  #runStart: number;
  #spareEngine: Engine | undefined;

  constructor(
    schema: SchemaInput,
    settings: ReadSettings,
    traits: SourceTraits & EmptyInstances,
    sampleRows = Infinity,
    firstRow = 0,
  ) {
    const given = readSchema(schema, settings);
    // Nothing is lost by a conflict whose values are rescued.
    if ((settings.rescuedDataColumn !== undefined || settings.table?.rescuedColumn) && Array.isArray(given))
      settings = { ...settings, conflicts: settings.conflicts ?? 'string' };
    this.rows = this.#runStart = firstRow;
    this.#isInRuns =
      !!settings.table?.rescuedColumn && Array.isArray(given) && sampleRows < Infinity && settings.samplingRatio === 1;
    // A list of names may yet rename the fields, and a hinted field is the reader's to verify.
    if (settings.table && Array.isArray(given) && (given.length > 0 || settings.schemaHints))
      settings = { ...settings, table: { ...settings.table, adjust: undefined } };
    this.#settings = settings;
    this.#traits = traits;
    this.#sampleRows = sampleRows;
    const { scan } = settings;
    if (!Array.isArray(given)) this.#plan = given;
    else {
      this.#names = given;
      this.#inferred = scan?.result;
      this.#plan = scan?.result?.plan;
    }
    this.#scan = this.#plan ? undefined : scan;
    this.#engine = this.#scan?.inference?.tree.engine ?? takeEngine(budgetOf(settings));
    if (this.#plan) return;
    scan?.inference?.rewind();
    const forInference = scan ? { ...settings, warnings: scan.warnings } : settings;
    this.#inference =
      scan?.inference ??
      new Inference(
        new OpenTree(this.#engine, forInference, traits, this.#names),
        new Sample(settings.samplingRatio, this.#isInRuns ? Infinity : sampleRows),
        firstRow,
      );
    if (scan) scan.inference = this.#inference;
  }

  /** Whether the schema is settled. Until then, records that were added may be read again, and must stay as they are. */
  get isSettled(): boolean {
    return !this.#inference;
  }

  /** The lanes that the next batch will go to. */
  get tree(): LaneTree {
    return this.#inference?.tree ?? this.#fixedTree();
  }

  get hasOutput(): boolean {
    return this.#finished.length > 0 || (this.#isInRuns && this.rows - this.#runStart >= this.#sampleRows);
  }

  /** Takes in every whole record from `start` on, and returns the position after them. */
  add(records: Records, start = 0): number {
    let position = start;
    let rows: number;
    this.#rebind();
    do {
      rows = this.#inference ? this.#inference.read(records, position) : this.#read(records, position);
      this.#cases.add(countSkipped(this.tree, records), 0);
      this.rows += rows;
      position = records.next;
      if (this.#waiting.length > 0 && (!this.tree.isWaiting || this.rows >= this.#sampleRows)) this.endWaiting();
      if (this.#inference?.isComplete) this.#settle(this.#inference);
    } while (rows > 0 && records.hasMore(position));
    this.#advanceScan();
    return position;
  }

  /** By the start of a run, the table has gained the columns of the last. */
  #rebind(): void {
    if (!this.#isInRuns || !this.#hasTaken || this.rows > this.#runStart || !this.#inference) return;
    this.#inference.tree.rebind();
    widen(this.#inference.tree);
  }

  /** Reads one batch under a schema that is settled, and returns how many rows it has. */
  #read(records: Records, position: number): number {
    const tree = this.#fixedTree();
    const firstRow = this.rows;
    tree.mayWait = tree.root.declared && firstRow < this.#sampleRows;
    const rows = fillBatch(tree, records, position, tree.mayWait ? this.#sampleRows - firstRow : Infinity);
    if (rows === 0) return 0;
    if (tree.isWaiting || this.#waiting.length > 0) {
      records.keep?.();
      this.#waiting.push({ records, position, firstRow, rows });
    } else this.#finish(records, firstRow);
    return rows;
  }

  /** Finishes the rows that have waited. A value that still has two readings makes a bad row. */
  endWaiting(): void {
    for (const range of this.#waiting.splice(0)) {
      const tree = this.#fixedTree();
      tree.mayWait = false;
      replay(tree, range, undefined, (firstRow) => this.#finish(range.records, firstRow));
    }
  }

  /** The inference, until the schema is settled, and from then on the plan. */
  get state(): Inference | SchemaPlan {
    return this.#inference ?? (this.#plan as SchemaPlan);
  }

  /** Takes in a batch that was packed elsewhere without a fault, under the schema so far. */
  adopt(records: Records, position: number, finished: Finished, schema: StructType): void {
    const { length } = finished.batch;
    this.#rebind();
    if (this.#inference) this.#inference.addProvisional(records, position, length, { ...finished, schema });
    else this.#keep(finished, this.rows);
    this.rows += length;
    this.#advanceScan();
  }

  #advanceScan(): void {
    if (this.#inference) this.#scan?.advance(this.#inference, (finished, firstRow) => this.#keep(finished, firstRow));
  }

  /** Follows the last record. Returns whether there is a schema: a scan may first have to count the rows again. */
  end(): boolean {
    this.endWaiting();
    if (this.#isInRuns && this.#inference && this.rows > this.#runStart) this.#settle(this.#inference);
    const scan = this.#scan;
    if (!scan) return true;
    if (this.#inference) {
      if (scan.firstSchema && this.#inference.needsRecount()) {
        scan.isComplete = false;
        return false;
      }
      this.#settle(this.#inference);
    }
    scan.result = this.#inferred;
    scan.isComplete &&= scan.firstSchema?.equals(this.#plan?.schema) ?? true;
    return true;
  }

  /** Takes in the empty rows that were passed over elsewhere. */
  adoptSkipped(cases: readonly Cases[]): void {
    this.#cases.add(cases, 0);
  }

  /**
   * The batches and rejects since the last call, or as many batches as reach `enoughRows`. It settles the schema from the
   * rows so far, and logs their warnings.
   */
  take(enoughRows = Infinity): Contents {
    if (this.#settings.sampleRows === undefined) this.endWaiting();
    const open = this.#scan?.firstSchema && this.#inference?.tree;
    const inference = this.#inference;
    if (inference && !open) this.#settle(inference);
    if (this.#isInRuns) [this.#inference, this.#tree, this.#runStart] = [inference, undefined, this.rows];
    const plan = open ? undefined : this.#plan;
    const evidence = open ? undefined : this.#inferred?.evidence;
    const nameSource = open ? nameSourceOf(open) : this.#inferred?.nameSource;
    const schema = this.#settings.rules?.schema ?? plan?.schema ?? (this.#scan?.firstSchema as StructType);
    let count = 0;
    while (count < this.#finished.length && enoughRows > 0) enoughRows -= this.#finished[count++].batch.length;
    const finished = this.#finished.splice(0, count);
    const batches = finished.map(({ batch }) => batch).filter(({ length }) => length > 0);
    const rescued =
      this.#settings.table && joinRescued(finished.map(({ batch, rescued }) => ({ batches: [batch], rescued })));
    const contents = { schema, batches, rejects: this.#rejecter.take(), evidence, rescued };
    this.#cases.moveTo(this.#settings.warnings);
    const warnsOnce = this.#hasTaken ? undefined : this.#settings;
    if (!this.#hasTaken && this.#settings.formats && !this.#traits.hasSomeColumns) {
      const paths = [
        ...(inference?.tree ?? this.tree).lanes.map(({ path }) => path),
        ...this.#names.map((name) => fieldPath('', name)),
      ];
      warnOfUnusedFormats(this.#settings, paths, this.#traits.hasCells);
    }
    this.#hasTaken = true;
    const named =
      nameSource && this.#names.length > 0 ? applyNames(contents, this.#names, nameSource, warnsOnce) : contents;
    const { rescuedDataColumn } = this.#settings;
    return rescuedDataColumn === undefined ? named : withRescued(named, rescuedDataColumn, plan?.whole);
  }

  /** Follows the last `take`, after which there may have been empty rows and no others. */
  logLastWarnings(): void {
    this.#cases.moveTo(this.#settings.warnings);
  }

  close(): void {
    // A scan keeps the engine for its next pass.
    if (this.#scan) return;
    if (this.#spareEngine) returnEngine(this.#spareEngine);
    returnEngine(this.#engine);
    retainHiddenClasses(this.#engine, this.#traits, Ingestion);
  }

  #fixedTree(): FixedTree {
    if (this.#tree) return this.#tree;
    if (this.#isInRuns) this.#spareEngine ??= takeEngine(this.#engine.account?.budget);
    this.#tree = new FixedTree(
      this.#spareEngine ?? this.#engine,
      this.#settings,
      this.#traits,
      this.#plan as SchemaPlan,
    );
    rulesOf(this.#tree)?.prepare(this.#tree);
    return this.#tree;
  }

  #finish(records: Records, firstRow: number): void {
    this.#keep(finishBatch(this.#fixedTree(), records, firstRow, this.#rejecter) as Finished, firstRow);
  }

  #keep(finished: Finished, firstRow: number): void {
    this.#finished.push(finished);
    this.#cases.add(finished.cases, firstRow);
    if (finished.batch.length > 0) this.#settings.onBatch?.(firstRow);
  }

  /** Follows the last record of an input that is not a stream. It yields after each batch, about how many bytes that had. */
  *settleInSteps(): Generator<number> {
    if (this.#inference) yield* this.#settling(this.#inference);
  }

  #settle(inference: Inference): void {
    for (const _ of this.#settling(inference));
  }

  /** Fixes the schema, and brings every batch that inference has seen under it, in order. */
  *#settling(inference: Inference): Generator<number> {
    const { tree, fatalError } = inference;
    const plan = inference.conclude();
    const provisionalBatches = inference.provisionalBatches.splice(0);
    if (provisionalBatches.length === 0 && !this.#hasTaken && tree.root.columns.length === 0) {
      const advice = "Declare a schema with types, such as 'name: string, age: int'.";
      throw new RowforgeError('CANNOT_INFER_EMPTY_SCHEMA', 'there are no rows to infer a schema from.', { advice });
    }
    const conflict = !fatalError && this.#settings.conflicts !== 'string' && findConflict(tree);
    if (conflict) throw conflict;
    this.#inference = undefined;
    this.#rejecter.knownFaults = inference.dropped;
    // The fatal error is the one to report, so the values of a conflict pass as text.
    this.#plan = fatalError ? { ...plan, lenient: true } : plan;
    const evidence = tree.root.columns
      .filter(({ name }) => name !== this.#settings.rescuedDataColumn)
      .map((lane) => evidenceOf(lane, this.#traits));
    this.#inferred = { plan, evidence: () => evidence, nameSource: nameSourceOf(tree) };
    // A table rescues a key whose name it cannot store.
    if (!this.#traits.isScanned && !this.#settings.table?.rescuedColumn) checkFieldNames(tree);

    // Making the lanes of a wide schema costs more than reading a column does. They take the open ones' memory.
    const mayStayOpen = inference.packsEarly && plan.schema === tree.root.type && !this.#traits.hasCells;
    const upgrade = upgraderTo(plan.schema, tree, () => (mayStayOpen && !this.#tree ? tree : this.#fixedTree()));
    for (const provisional of provisionalBatches) {
      const { packed } = provisional;
      // Only an earlier row can have a better claim to the error.
      const rows = Math.min(provisional.rows, (fatalError?.row ?? Infinity) - provisional.firstRow);
      const finished = packed && upgrade(provisional, packed);
      if (finished) this.#keep(finished, provisional.firstRow);
      else
        replay(this.#fixedTree(), { ...provisional, rows }, undefined, (firstRow) =>
          this.#finish(provisional.records, firstRow),
        );
      if (finished && finished === packed) continue;
      yield 8 * rows * tree.lanes.length;
    }
    if (fatalError) throw fatalError;
  }
}

function nameSourceOf({ root, wrapper }: LaneTree): NameSource | undefined {
  if (root.positions) return undefined;
  return wrapper ? 'value' : root.kindCounts.ranked === 0 ? 'keys' : 'columns';
}

/** Warns of each inferred name that Arrow and every file would change. */
function checkFieldNames({ lanes, settings }: LaneTree): void {
  for (const lane of lanes) {
    if (!hasLoneSurrogate(lane.name)) continue;
    const reason = 'the name has half of a surrogate pair, which becomes U+FFFD in Arrow and in files.';
    const advice = advise`Rename the field, or list LONE_SURROGATE in ${IGNORE_WARNINGS}.`;
    settings.warnings.add(KINDS[RowWarning.LoneSurrogate], reason, { path: lane.path, advice });
  }
}
