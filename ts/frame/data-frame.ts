import type { Table } from 'apache-arrow';
import { checkCount, checkFlag, invalidArgument } from '../argument.js';
import { toArrowTable, toIpc } from '../arrow/index.js';
import type { Contents } from '../columns/contents.js';
import type { Rejects } from '../errors.js';
import { Writer } from '../io/writer.js';
import { BOOLEAN, checkOptions, oneOf, type Settings } from '../options.js';
import { printable } from '../printable.js';
import type { Plain, Row } from '../row/index.js';
import type { StructType } from '../types/index.js';
import { explainSchema } from './explain.js';
import { type SplitFrame, toPandas } from './pandas.js';
import { type RDD, rddOf } from './rdd.js';
import { columnValues, iterate, records, rowCount } from './records.js';
import { columnIndex, firstRows, pickColumns, renameColumns } from './reshape.js';
import { showString } from './show.js';
import type { AnyFields, Flat } from './static/index.js';
import { union } from './union.js';

type Name<Fields> = keyof Fields & string;

/** The fields of a union by name. One that a side lacks is null there. */
type United<A, B> = Flat<{
  [Key in keyof A | keyof B]: (Key extends keyof A ? A[Key] : null) | (Key extends keyof B ? B[Key] : null);
}>;

/** A DataFrame of any static type. */
export type AnyFrame = { readonly schema: StructType; toArrow(): Table };

export let frameOf: <Fields = AnyFields>(contents: Contents, settings: Settings) => DataFrame<Fields>;
export let contentsOf: (frame: AnyFrame) => Contents;
export let settingsOf: (frame: AnyFrame) => Settings;

/**
 * Verified rows in Arrow columns. It is eager and immutable, and a reshaped frame shares its buffers.
 *
 * @example
 * const df = createDataFrame([['Alice', 1]], 'name: string, age: int');
 * df.select('name').collect()[0].name; // 'Alice'
 */
export class DataFrame<Fields = AnyFields> implements Iterable<Row<Fields>> {
  readonly #contents: Contents;
  readonly #settings: Settings;

  static {
    frameOf = (contents, settings) => new DataFrame(contents, settings);
    contentsOf = (frame) => {
      if (frame instanceof DataFrame) return frame.#contents;
      throw invalidArgument('the other frame', 'a DataFrame', frame);
    };
    settingsOf = (frame) => (frame as DataFrame).#settings;
  }

  private constructor(contents: Contents, settings: Settings) {
    this.#contents = contents;
    this.#settings = settings;
  }

  get schema(): StructType {
    return this.#contents.schema;
  }

  get columns(): string[] {
    return this.schema.fieldNames();
  }

  /** Each column's name and the short form of its type. */
  get dtypes(): [name: string, type: string][] {
    return this.schema.fields.map(({ name, dataType }) => [name, dataType.simpleString()]);
  }

  /** The rows that `DROPMALFORMED` dropped or `PERMISSIVE` repaired. */
  get rejects(): Rejects {
    return this.#contents.rejects;
  }

  get rdd(): RDD<Row<Fields>> {
    return rddOf([() => this], this.#settings);
  }

  /** Writes the rows as Arrow, Parquet, JSON or CSV. */
  get write(): Writer {
    const contents = this.#contents;
    return new Writer(async function* () {
      yield contents;
    }, this.#settings);
  }

  count(): number {
    return rowCount(this.#contents);
  }

  isEmpty(): boolean {
    return this.count() === 0;
  }

  collect(): Row<Fields>[] {
    return this.take(Infinity);
  }

  /** Reads a few rows at a time, so it needs less memory than `collect`. */
  [Symbol.iterator](): Iterator<Row<Fields>> {
    return iterate(this.#contents, this.#settings) as Iterator<Row<Fields>>;
  }

  /** The first row, or null when there is none. */
  first(): Row<Fields> | null {
    return this.take(1)[0] ?? null;
  }

  /** `first()`, or with a number `take(n)`. */
  head(): Row<Fields> | null;
  head(n: number): Row<Fields>[];
  head(n?: number): Row<Fields>[] | Row<Fields> | null {
    return n === undefined ? this.first() : this.take(n);
  }

  take(n: number): Row<Fields>[] {
    return records(this.#contents, this.#settings, 0, Math.min(checkCount('n', n), this.count())) as Row<Fields>[];
  }

  tail(n: number): Row<Fields>[] {
    return records(this.#contents, this.#settings, Math.max(0, this.count() - checkCount('n', n))) as Row<Fields>[];
  }

  /** The rows, with a plain object for each row and each struct within it. */
  toObjects(): Plain<Fields>[] {
    return records(this.#contents, { longs: this.#settings.longs, structs: 'object' }) as Plain<Fields>[];
  }

  /** The values of one column. */
  column<Key extends Name<Fields>>(name: Key): Fields[Key][] {
    return columnValues(this.select(name).#contents, this.#settings) as Fields[Key][];
  }

  /** Prints the schema as a tree, down to `level` when that is given. */
  printSchema(level?: number): void {
    console.log(this.schema.treeString(level));
  }

  /** Prints the first `n` rows (20), with cells cut to `truncate` characters (`true` is 20, `false` is no limit). */
  show(n?: number, truncate?: boolean | number, vertical?: boolean): void {
    console.log(this.showString(n, truncate, vertical));
  }

  /** The text that `show` prints. */
  showString(n?: number, truncate?: boolean | number, vertical?: boolean): string {
    return showString(this.#contents, this.#settings.timeZone, n, truncate, vertical);
  }

  /** Says why each inferred field has its type: each kind of value seen, how often, and its first row. */
  explainSchema(): string {
    return explainSchema(this.#contents);
  }

  select<Key extends Name<Fields>>(...names: Key[]): DataFrame<Flat<Pick<Fields, Key>>> {
    const indices = names.flat().map((name) => columnIndex(this.schema, name as string));
    return this.#with(pickColumns(this.#contents, indices));
  }

  /** Leaves out every column that has one of these names. As in Spark, a name that none has is ignored. */
  drop<Key extends Name<Fields>>(
    ...names: Key[]
  ): DataFrame<string extends keyof Fields ? Fields : Flat<Omit<Fields, Key>>> {
    const dropped = new Set<unknown>(names.flat());
    const kept = this.columns.flatMap((name, index) => (dropped.has(name) ? [] : index));
    return this.#with(pickColumns(this.#contents, kept));
  }

  withColumnRenamed<Old extends Name<Fields>, New extends string>(
    existing: Old,
    name: New,
  ): DataFrame<{ [Key in keyof Fields as Key extends Old ? New : Key]: Fields[Key] }> {
    return this.#with(
      renameColumns(
        this.#contents,
        this.columns.map((column) => (column === existing ? name : column)),
      ),
    );
  }

  /** Renames every column, by position. */
  toDF<Key extends string>(...names: Key[]): DataFrame<Record<Key, unknown>> {
    return this.#with(renameColumns(this.#contents, names));
  }

  limit(n: number): DataFrame<Fields> {
    return this.#with(firstRows(this.#contents, checkCount('n', n)));
  }

  /** These rows and then the other's, with columns paired by position. */
  union<Other>(
    other: DataFrame<Other>,
  ): DataFrame<{ [Key in keyof Fields]: Fields[Key] | (Key extends keyof Other ? Other[Key] : Other[keyof Other]) }> {
    return this.#with(union(this.#contents, contentsOf(other), 'position'));
  }

  /** These rows and then the other's, with columns paired by name. `allowMissingColumns` fills gaps with nulls. */
  unionByName<Other>(
    other: DataFrame<Other>,
    options: boolean | { readonly allowMissingColumns?: boolean } = false,
  ): DataFrame<United<Fields, Other>> {
    if (typeof options === 'object') checkOptions(options, { allowMissingColumns: BOOLEAN });
    const fill = typeof options === 'object' ? options.allowMissingColumns : checkFlag('allowMissingColumns', options);
    return this.#with(union(this.#contents, contentsOf(other), fill ? 'name or null' : 'name'));
  }

  /** An apache-arrow Table over the same buffers, which must not be written to. */
  toArrow(): Table {
    return toArrowTable(this.#contents);
  }

  /** The frame as Arrow IPC bytes, by default in the stream format. */
  toIPC(options: { readonly format?: 'stream' | 'file' } = {}): Uint8Array {
    checkOptions(options, { format: oneOf('stream', 'file') });
    return toIpc(this.#contents, options.format ?? 'stream');
  }

  /** pandas' `split` form, which `pandas.DataFrame(**frame)` accepts. */
  toPandas(): SplitFrame {
    return toPandas(this.#contents, this.#settings);
  }

  /** Lets `JSON.stringify` write the rows. */
  toJSON(): Row<Fields>[] {
    return this.collect();
  }

  toString(): string {
    return printable(`DataFrame[${this.dtypes.map((column) => column.join(': ')).join(', ')}]`);
  }

  /** What `console.log` prints in Node, Deno and Bun. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `${this}, ${this.count()} row${this.count() === 1 ? '' : 's'}\n${this.showString(10).trimEnd()}`;
  }

  #with<Other>(contents: Contents): DataFrame<Other> {
    return new DataFrame(contents, this.#settings);
  }
}
