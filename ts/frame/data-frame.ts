// DataFrame and RDD each lead to the other, so they share a file. What they compute is in the files beside it.

import type { Table } from 'apache-arrow';
import { checkCount, checkFlag, invalidArgument } from '../argument.js';
import type { Contents } from '../columns/contents.js';
import { rowCount } from '../columns/join.js';
import { withWarnings } from '../columns/with-warnings.js';
import type { ConditionArgs } from '../conditions/index.js';
import { type Rejects, RowforgeError } from '../errors.js';
import { toArrowTable, toIpc } from '../formats/arrow/index.js';
import { ingestRows } from '../formats/objects/read.js';
import { BOOLEAN, checkOptions, type Options, oneOf, resolveSettings, type Settings } from '../options.js';
import { printable } from '../printable.js';
import { type Plain, type Row, withFactoriesAsTuples } from '../row/index.js';
import { hasRules, NO_RULES, RULE_OPTIONS, type Validator } from '../rule-options.js';
import { columnIndex } from '../types/column-index.js';
import type { DataType, SchemaInput, StructType } from '../types/index.js';
import { NO_WARNINGS, type Warning } from '../warnings.js';
import { describe } from './describe.js';
import { drain } from './drain.js';
import { dropDuplicates } from './duplicates.js';
import { explainSchema } from './explain.js';
import { needsEngine } from './no-engine.js';
import { type SplitFrame, toPandas } from './pandas.js';
import {
  concat,
  filtering,
  flatMapping,
  mapPartitions,
  mapping,
  type Partition,
  partitionOf,
  type Reader,
  type Transform,
} from './partitions.js';
import { columnValues, iterate, records } from './records.js';
import { firstRows, renameColumn, renameColumns, renameEach } from './reshape.js';
import { rulesCode } from './rules-code.js';
import { type ShowOptions, showString } from './show.js';
import type { AnyFields, AnyFormats, FieldsOf, Flat, Hinted, RulesFor, Typing } from './static/index.js';
import type {
  Dropped,
  Filled,
  FillValue,
  IfAnyIsPath,
  Name,
  Path,
  RenamedEach,
  Selected,
  WithColumn,
  WithoutMissing,
} from './static/steps.js';
import { type ColumnOptions, filter, withColumn } from './steps/functions.js';
import { type DropnaArguments, type DropnaOptions, dropna, fillna } from './steps/missing.js';
import { drop, type Names, select } from './steps/select.js';
import type { Step } from './steps/step.js';
import { type Subset, subsetOf } from './steps/subset.js';
import { to } from './steps/to.js';
import { union } from './union.js';
import { Writer } from './writer.js';

/** The fields of a union by name. One that a side lacks is null there. */
type United<A, B> = Flat<{
  [Key in keyof A | keyof B]: (Key extends keyof A ? A[Key] : null) | (Key extends keyof B ? B[Key] : null);
}>;

/** The fields of a union by position. */
type Stacked<A, B> = { [Key in keyof A]: A[Key] | (Key extends keyof B ? B[Key] : B[keyof B]) };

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

  /** What was decided unasked in reading these rows, one entry for each code and field. */
  get warnings(): readonly Warning[] {
    return this.#contents.warnings ?? NO_WARNINGS;
  }

  get rdd(): RDD<Row<Fields>> {
    return rddOf([partitionOf(this.#contents, this.#settings)], this.#settings, this.#contents.readFrom);
  }

  /** Writes the rows as Arrow, Parquet, JSON or CSV. */
  get write(): Writer {
    const contents = this.#contents;
    return new Writer(async function* (_, attempt) {
      if (attempt) attempt.source.canReadAgain = true;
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

  toLocalIterator(): IterableIterator<Row<Fields>> {
    return iterate(this.#contents, this.#settings) as IterableIterator<Row<Fields>>;
  }

  foreach(visit: (row: Row<Fields>) => void): void {
    this.rdd.foreach(visit);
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
    const { longs, maxMemoryBytes } = this.#settings;
    return records(this.#contents, { longs, maxMemoryBytes, structs: 'object' }) as Plain<Fields>[];
  }

  /** The values of one column. */
  column<Key extends Name<Fields>>(name: Key): Fields[Key][] {
    columnIndex(this.schema, name);
    return columnValues(select(this.#contents, [name]), this.#settings) as Fields[Key][];
  }

  /** Prints the schema as a tree, down to `level` when that is given. */
  printSchema(level?: number): void {
    console.log(this.schema.treeString(level));
  }

  /** Prints the first `n` rows (20), with cells cut to `truncate` characters (`true` is 20, `false` is no limit). */
  show(n?: number, truncate?: boolean | number, vertical?: boolean): void;
  show(options: ShowOptions): void;
  show(n: number, options: Omit<ShowOptions, 'n'>): void;
  show(...given: unknown[]): void {
    console.log(showString(this.#contents, this.#settings.timeZone, given));
  }

  /** The text that `show` prints. */
  showString(n?: number, truncate?: boolean | number, vertical?: boolean): string;
  showString(options: ShowOptions): string;
  showString(n: number, options: Omit<ShowOptions, 'n'>): string;
  showString(...given: unknown[]): string {
    return showString(this.#contents, this.#settings.timeZone, given);
  }

  /** The count, mean, standard deviation, least and greatest value of each column of numbers or strings, as text. */
  describe<Key extends Path<Fields>>(...names: Names<Key>): DataFrame<Record<string, string | null>> {
    return this.#with(describe(this.#contents, names, this.#settings));
  }

  /** Says why each inferred field has its type: each kind of value seen, how often, and its first row. */
  explainSchema(): string {
    return explainSchema(this.#contents);
  }

  /**
   * Keeps these columns and nested fields, in this order. `*` stands for all.
   *
   * @example
   * createDataFrame([{ id: 1, user: { name: 'Ada' } }]).select('id', 'user.name').columns; // ['id', 'name']
   */
  select<Key extends Path<Fields>>(this: IfAnyIsPath<Key>, ...names: Names<Key>): DataFrame<Selected<Fields, Key>>;
  select<Key extends Name<Fields>>(...names: Names<Key>): DataFrame<Flat<Pick<Fields, Key>>>;
  select(...names: Names): unknown {
    return this.#with(select(this.#contents, names));
  }

  /** Leaves out these columns and nested fields. As in Spark, a name that none has is ignored. */
  drop<Key extends Name<Fields>>(
    ...names: Key[]
  ): DataFrame<string extends keyof Fields ? Fields : Flat<Omit<Fields, Key>>>;
  drop<Key extends Path<Fields>>(...names: Names<Key>): DataFrame<Dropped<Fields, Key>>;
  drop(...names: Names): unknown {
    return this.#with(drop(this.#contents, names));
  }

  /**
   * Keeps the rows for which a condition in Spark SQL is true. Each `:name` in it takes its value from `args`.
   *
   * @example
   * createDataFrame([{ age: 30, plan: 'pro' }]).filter("age >= :least and plan in ('pro', 'team')", { least: 21 });
   */
  filter(condition: string, args?: ConditionArgs): DataFrame<Fields>;
  /** Keeps the rows for which `keep` gives a truthy value. */
  filter(keep: (row: Row<Fields>) => unknown): DataFrame<Fields>;
  filter(keep: string | ((row: Row<Fields>) => unknown), args?: ConditionArgs): DataFrame<Fields> {
    return this.#after(filter(keep, this.#settings, args));
  }

  /** `filter`. */
  where(condition: string, args?: ConditionArgs): DataFrame<Fields>;
  where(keep: (row: Row<Fields>) => unknown): DataFrame<Fields>;
  where(keep: string | ((row: Row<Fields>) => unknown), args?: ConditionArgs): DataFrame<Fields> {
    return this.filter(keep as string, args);
  }

  /**
   * Adds a column, or replaces the one of that name. Its values are verified against `type`, or else it is inferred.
   *
   * @example
   * createDataFrame([{ qty: '7' }]).withColumn('qty', (row) => Number(row.qty), 'int');
   */
  withColumn<Key extends string, Result, const Type extends DataType | string | null | undefined = undefined>(
    name: Key,
    compute: (row: Row<Fields>) => Result,
    type?: Type,
    options?: ColumnOptions,
  ): DataFrame<WithColumn<Fields, Key, Result, Type>> {
    return this.#after(withColumn(name, compute, type, this.#settings, options));
  }

  /** Casts to `schema`, whose fields are matched by name, under the rules of a declared schema. */
  to<const Schema extends DataType | string | Validator, const Hints extends string = string>(
    schema: Schema,
    options?: Options & RulesFor<FieldsOf<unknown, Schema>> & Typing<Hints>,
  ): DataFrame<Hinted<FieldsOf<unknown, Schema>, Schema, Hints, AnyFormats>> {
    return this.#after(to(schema, this.#settings, options));
  }

  /** Drops the rows that have a null or NaN, by default in any column. */
  dropna<
    Key extends Path<Fields> = Name<Fields>,
    How extends 'any' | 'all' = 'any',
    Thresh extends number | null = null,
  >(
    how?: How,
    thresh?: Thresh,
    subset?: Key | readonly Key[] | null,
  ): DataFrame<WithoutMissing<Fields, Key, How, Thresh>>;
  dropna<
    Key extends Path<Fields> = Name<Fields>,
    How extends 'any' | 'all' = 'any',
    Thresh extends number | null = null,
  >(options: DropnaOptions<Key, How, Thresh>): DataFrame<WithoutMissing<Fields, Key, How, Thresh>>;
  dropna(...given: DropnaArguments): unknown {
    return this.#after(dropna(given, this.#settings));
  }

  /** Replaces null and NaN: with one value in the columns of its kind, or with a value for each column of an object. */
  fillna<Fill extends FillValue | { readonly [Key in keyof Fields]?: unknown }, Key extends Name<Fields> = never>(
    value: Fill,
    subset?: Subset<Key>,
  ): DataFrame<Filled<Fields, Fill, Key>> {
    return this.#after(fillna(value, subset, this.#settings));
  }

  /** PySpark's other names for `dropna` and `fillna`. */
  get na(): { drop: DataFrame<Fields>['dropna']; fill: DataFrame<Fields>['fillna'] } {
    return { drop: this.dropna.bind(this), fill: this.fillna.bind(this) };
  }

  /** Keeps the first of the rows that are equal in `subset`, by default in every column. */
  dropDuplicates<Key extends Path<Fields>>(subset?: Subset<Key>, ...more: Key[]): DataFrame<Fields> {
    const names = subsetOf(subset);
    return this.#with(dropDuplicates(this.#contents, more.length > 0 ? [names ?? [], more].flat() : names));
  }

  /** `dropDuplicates()`. */
  distinct(): DataFrame<Fields> {
    return this.dropDuplicates();
  }

  withColumnRenamed<Old extends Name<Fields>, New extends string>(
    existing: Old,
    name: New,
  ): DataFrame<{ [Key in keyof Fields as Key extends Old ? New : Key]: Fields[Key] }> {
    return this.#with(renameColumn(this.#contents, existing, name));
  }

  /** Renames several columns, one after the other. */
  withColumnsRenamed<const Given extends Readonly<Record<string, string>>>(
    names: Given,
  ): DataFrame<RenamedEach<Fields, Given>> {
    return this.#with(renameEach(this.#contents, names));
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
    return this.#with(union(this.#contents, contentsOf(other), 'position', this.#settings));
  }

  /** `union`. */
  unionAll<Other>(other: DataFrame<Other>): DataFrame<Stacked<Fields, Other>> {
    return this.union(other);
  }

  /** These rows and then the other's, with columns paired by name. `allowMissingColumns` fills gaps with nulls. */
  unionByName<Other>(
    other: DataFrame<Other>,
    options: boolean | { readonly allowMissingColumns?: boolean } = false,
  ): DataFrame<United<Fields, Other>> {
    if (typeof options === 'object') checkOptions(options, { allowMissingColumns: BOOLEAN });
    const fill = typeof options === 'object' ? options.allowMissingColumns : checkFlag('allowMissingColumns', options);
    return this.#with(union(this.#contents, contentsOf(other), fill ? 'name or null' : 'name', this.#settings));
  }

  /** This frame, which is already in memory. */
  cache(): DataFrame<Fields> {
    return this;
  }

  /** This frame, which is already in memory. */
  persist(): DataFrame<Fields> {
    return this;
  }

  /** This frame, whose memory is freed when nothing refers to it. */
  unpersist(): DataFrame<Fields> {
    return this;
  }

  /** This frame, which is always one partition. */
  coalesce(_partitions: number): DataFrame<Fields> {
    return this;
  }

  /** This frame, which is always one partition. */
  repartition(..._partitioning: (number | string)[]): DataFrame<Fields> {
    return this;
  }

  /** Throws an error that shows how to hand the frame to a query engine. */
  groupBy(..._given: unknown[]): never {
    throw needsEngine('groupBy');
  }

  /** Throws an error that shows how to hand the frame to a query engine. */
  groupby(..._given: unknown[]): never {
    throw needsEngine('groupby');
  }

  /** Throws an error that shows how to hand the frame to a query engine. */
  agg(..._given: unknown[]): never {
    throw needsEngine('agg');
  }

  /** Throws an error that shows how to hand the frame to a query engine. */
  join(..._given: unknown[]): never {
    throw needsEngine('join');
  }

  /** Throws an error that shows how to hand the frame to a query engine. */
  selectExpr(..._given: unknown[]): never {
    throw needsEngine('selectExpr');
  }

  /** Throws an error that shows how to hand the frame to a query engine. */
  orderBy(..._given: unknown[]): never {
    throw needsEngine('orderBy');
  }

  /** Throws an error that shows how to hand the frame to a query engine. */
  sort(..._given: unknown[]): never {
    throw needsEngine('sort');
  }

  /** Throws an error that shows how to hand the frame to a query engine. */
  createOrReplaceTempView(..._given: unknown[]): never {
    throw needsEngine('createOrReplaceTempView');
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

  #after<Other>(step: Step): DataFrame<Other> {
    return this.#with(step(this.#contents, 0));
  }

  #with<Other>(contents: Contents): DataFrame<Other> {
    const { readFrom } = this.#contents;
    return new DataFrame(readFrom && !contents.readFrom ? { ...contents, readFrom } : contents, this.#settings);
  }
}

export let rddOf: <Item>(
  partitions: readonly Partition<Item>[],
  settings: Settings,
  readFrom?: Contents['readFrom'],
) => RDD<Item>;

/**
 * A lazy, partitioned collection in this process. Its functions run anew for each action, such as `collect`.
 *
 * @example
 * new Session().sparkContext.parallelize([1, 2, 3]).map((n) => [n, n * n]).toDF(['n', 'square']);
 */
export class RDD<Item = unknown> implements Iterable<Item> {
  readonly #partitions: readonly Partition<Item>[];
  readonly #readFrom: Contents['readFrom'];
  readonly #settings: Settings;

  static {
    rddOf = (partitions, settings, readFrom) => new RDD(partitions, settings, readFrom);
  }

  private constructor(partitions: readonly Partition<Item>[], settings: Settings, readFrom: Contents['readFrom']) {
    this.#readFrom = readFrom;
    this.#partitions = partitions;
    this.#settings = settings;
  }

  /** Calls `transform` once for each partition, with an iterator of its items. */
  mapPartitions<Result>(transform: (items: IterableIterator<Item>) => Iterable<Result>): RDD<Result> {
    return this.#through(transform);
  }

  flatMap<Result>(transform: (item: Item) => Iterable<Result>): RDD<Result> {
    return this.#through(flatMapping(transform), transform);
  }

  map<Result>(transform: (item: Item) => Result): RDD<Result> {
    return this.#through(mapping(transform), transform);
  }

  filter<Kept extends Item>(keep: (item: Item) => item is Kept): RDD<Kept>;
  filter(keep: (item: Item) => unknown): RDD<Item>;
  filter(keep: (item: Item) => unknown): RDD<Item> {
    return this.mapPartitions(filtering(keep));
  }

  getNumPartitions(): number {
    return this.#partitions.length;
  }

  [Symbol.iterator](): Iterator<Item> {
    return concat(this.#partitions);
  }

  first(): Item {
    for (const item of this) return item;
    throw new RowforgeError('EMPTY_RDD', 'the RDD is empty.');
  }

  /** The first `n` items. It computes no more than those. */
  take(n: number): Item[] {
    const items: Item[] = [];
    if (checkCount('n', n) > 0) for (const item of this) if (items.push(item) === n) break;
    return items;
  }

  count(): number {
    let count = 0;
    for (const _ of this) count++;
    return count;
  }

  isEmpty(): boolean {
    return this.take(1).length === 0;
  }

  collect(): Item[] {
    return [...this];
  }

  toLocalIterator(): IterableIterator<Item> {
    return concat(this.#partitions);
  }

  foreach(visit: (item: Item) => void): void {
    this.map(visit).count();
  }

  /** `createDataFrame` on this RDD. */
  toDF<
    const Schema extends SchemaInput = undefined,
    const Hints extends string = string,
    const Formats extends AnyFormats = AnyFormats,
  >(
    schema?: Schema,
    options?: Options & RulesFor<AnyFields> & Typing<Hints, Formats>,
  ): DataFrame<Hinted<FieldsOf<Item, Schema>, Schema, Hints, Formats>> {
    const settings = resolveSettings(this.#settings, options, RULE_OPTIONS);
    // The rules that an RDD's frame was read under are in its settings, and do not hold here.
    const contents = withWarnings(settings, (logged) =>
      hasRules(schema, options)
        ? rulesCode().verifyData({ ...logged, ...NO_RULES, ...options } as typeof logged, schema, drain(this))
        : ingestRows(withFactoriesAsTuples(drain(this)), schema, logged),
    );
    return frameOf({ ...contents, readFrom: this.#readFrom }, settings);
  }

  #through<Result>(transform: Transform<Item, Result>, reader?: Reader): RDD<Result> {
    return new RDD(mapPartitions(this.#partitions, transform, reader), this.#settings, this.#readFrom);
  }
}
