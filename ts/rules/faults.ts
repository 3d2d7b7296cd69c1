// The faults of one batch. They are kept by kind, as lists of rows, and worded only for the rows that somebody will see.
import type { Advice } from '../advice.js';
import { addCount, type FaultCount, RowforgeError } from '../errors.js';
import type { LaneTree } from '../ingest/lanes/tree.js';
import type { Records } from '../ingest/records.js';
import { type Finding, SKIP_ADVICE } from '../ingest/verify/messages.js';
import { errorWithFaults, type Rejecter } from '../ingest/verify/modes.js';

/** Where a row is in its source. */
export interface RowPlace {
  readonly row: number;
  readonly file?: string;
  readonly line?: number;
}

/** What is wrong with one value. `path` has its indexes. */
export interface Wording {
  readonly path?: string;
  readonly value: unknown;
  readonly reason: string;
}

/** The faults that have one code, field and rule. */
export interface FaultKind extends Omit<FaultCount, 'count'> {
  /** The row of each, in ascending order. */
  readonly rows: readonly number[];
  /** The field of the row that they are in, if they are in one. */
  readonly field?: string;
  /** Whether the field's column lacks the value, or has only a part of it. */
  readonly losesValue?: boolean;
  /** Whether the row is fit to keep as it is, where the mode keeps bad rows. */
  readonly isRepaired?: boolean;
  /** Whether no mode keeps the row. */
  readonly dropsRow?: boolean;
  /** Whether `describe` needs the batch to be in the lanes still. */
  readonly readsLanes?: boolean;
  /** For the fault at index `at` of `rows`. */
  describe(at: number): Wording | Finding;
}

/** The source's name for a field of a record, and the record as it came. */
export interface SourceNames {
  columnOf(field: string, record: unknown): string | undefined;
  original(record: unknown): unknown;
}

export class BatchFaults {
  readonly tree: LaneTree;
  readonly records: Records;
  readonly firstRow: number;
  readonly kinds: FaultKind[] = [];
  /** How many bad rows will be reported. */
  readonly room: number;
  /** A 1 for each row that has a fault. There is none before the first. */
  bad: Uint8Array | undefined;
  /** The rows that were not read, and so have no values to judge. */
  readonly unread = new Set<number>();
  /** The rows that the validator refuses even without their bad fields. */
  readonly unrepaired = new Set<number>();
  readonly #lost = new Map<string | undefined, Uint8Array>();
  readonly #rejecter: Rejecter;

  constructor(tree: LaneTree, records: Records, firstRow: number, rejecter: Rejecter) {
    this.tree = tree;
    this.records = records;
    this.firstRow = firstRow;
    this.#rejecter = rejecter;
    this.room = tree.settings.mode === 'FAILFAST' ? 1 : rejecter.roomIn(tree);
  }

  add(kind: FaultKind): void {
    if (kind.rows.length === 0) return;
    this.kinds.push(kind);
    this.bad ??= new Uint8Array(this.tree.rows);
    mark(this.bad, kind.rows);
    if (kind.losesValue) mark(this.#lostOf(kind.field), kind.rows);
  }

  /** The last row that can be reported, whatever faults are still to be found. */
  get lastReported(): number {
    let row = 0;
    for (let found = 0; found < this.room && row < this.tree.rows; row++) found += this.bad?.[row] ?? 0;
    return row - 1;
  }

  /** Puts a 1 into `marks` for each row with a fault that `matters`. */
  markRows(
    matters: (kind: FaultKind, row: number) => unknown,
    marks: Uint8Array = new Uint8Array(this.tree.rows),
  ): Uint8Array {
    for (const kind of this.kinds) for (const row of kind.rows) if (matters(kind, row)) marks[row] = 1;
    return marks;
  }

  /** Notes that the column of a field lacks the value of a bad row, or has only a part of it. */
  lose(row: number, field: string | undefined): void {
    this.#lostOf(field)[row] = 1;
  }

  #lostOf(field: string | undefined): Uint8Array {
    if (!this.#lost.has(field)) this.#lost.set(field, new Uint8Array(this.tree.rows));
    return this.#lost.get(field) as Uint8Array;
  }

  hasLost(row: number, field: string): boolean {
    return !!this.#lost.get(field)?.[row];
  }

  placeOf(row: number): RowPlace {
    const { file, line, row: number = this.firstRow + row } = this.records.originOf(this.tree, row);
    return { file, line, row: number };
  }

  /** Counts and reports the bad rows. Under `FAILFAST` it throws the first. */
  report(names: SourceNames): void {
    const { tree, bad } = this;
    if (!bad) return;
    const rejecter = this.#rejecter;
    const order = new Map(tree.root.fields.map(({ name }, at) => [name, at]));
    const placeOf = ({ field }: FaultKind): number => order.get(field as string) ?? order.size;
    const kinds = [...this.kinds].sort((a, b) => placeOf(a) - placeOf(b));
    const next = kinds.map(() => 0);
    const columns = kinds.map(({ field }) => {
      const lane = tree.root.byName?.get(field as string);
      return lane ? tree.columnOf(lane) : field;
    });
    const stops = tree.settings.mode === 'FAILFAST';
    const advice = stops && !tree.settings.hasNoOptions ? SKIP_ADVICE : undefined;
    let count = 0;
    for (let row = 0; row < bad.length; row++) {
      if (!bad[row] || ++count > this.room) continue;
      const { record, file, line, row: number = this.firstRow + row } = this.records.originOf(tree, row);
      const place = { file, line, row: number };
      const wordings: (() => Finding)[] = [];
      for (let index = 0; index < kinds.length; index++) {
        const kind = kinds[index];
        while (kind.rows[next[index]] === row) {
          const column = kind.field === undefined ? undefined : (names.columnOf(kind.field, record) ?? columns[index]);
          wordings.push(wordingOf(kind, next[index]++, place, column, advice));
        }
      }
      const findings = () => wordings.map((word) => word());
      if (stops) throw errorWithFaults(findings());
      rejecter.report(tree, findings, wordings.length, names.original(record));
    }
    rejecter.count += count;
    for (const { code, path, rule, rows } of kinds) addCount(rejecter.counts, { code, path, rule, count: rows.length });
  }
}

const isFinding = (described: Wording | Finding): described is Finding => 'toError' in described;

function mark(marks: Uint8Array, rows: readonly number[]): void {
  for (let at = 0; at < rows.length; at++) marks[rows[at]] = 1;
}

/** Gives a function that words a fault, even after the lanes have gone on to other rows. */
function wordingOf(
  kind: FaultKind,
  at: number,
  place: RowPlace,
  column: string | undefined,
  advice: Advice | undefined,
): () => Finding {
  const early = kind.readsLanes ? kind.describe(at) : undefined;
  return () => {
    const described = early ?? kind.describe(at);
    if (isFinding(described)) return { ...described, column: column ?? described.column };
    const { code, rule } = kind;
    const { path, value, reason } = described;
    const toError = () => new RowforgeError(code, reason, { ...place, path, rule, value, advice });
    return { code, path, rule, value, reason, line: place.line, column, toError };
  };
}

/** Collects faults that are found one at a time, in the order of their rows. */
export class FaultList {
  readonly #kinds = new Map<string, FaultKind & { rows: number[]; words: (() => Wording | Finding)[] }>();

  add(kind: Omit<FaultKind, 'rows' | 'describe'>, row: number, describe: () => Wording | Finding): void {
    const key = `${kind.code} ${kind.rule} ${kind.path} ${kind.field}`;
    let found = this.#kinds.get(key);
    if (!found) {
      const words: (() => Wording | Finding)[] = [];
      found = { ...kind, rows: [], words, describe: (at) => words[at]() };
      this.#kinds.set(key, found);
    }
    found.rows.push(row);
    found.words.push(describe);
  }

  moveTo(faults: BatchFaults): void {
    for (const kind of this.#kinds.values()) faults.add(kind);
  }
}
