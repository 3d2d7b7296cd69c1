import { checkCount, invalidArgument } from '../argument.js';
import { RowforgeError } from '../errors.js';
import { ingestRows } from '../ingest/index.js';
import { type Options, resolveSettings, type Settings } from '../options.js';
import type { SchemaInput } from '../types/index.js';
import { type DataFrame, frameOf } from './data-frame.js';
import { drain, isIterable } from './drain.js';
import type { FieldsOf } from './static/index.js';

type Partition<Item> = () => Iterable<Item>;

export let rddOf: <Item>(partitions: readonly Partition<Item>[], settings: Settings) => RDD<Item>;

/**
 * A lazy, partitioned collection in this process. Its functions run anew for each action, such as `collect`.
 *
 * @example
 * new Session().sparkContext.parallelize([1, 2, 3]).map((n) => [n, n * n]).toDF(['n', 'square']);
 */
export class RDD<Item = unknown> implements Iterable<Item> {
  readonly #partitions: readonly Partition<Item>[];
  readonly #settings: Settings;

  static {
    rddOf = (partitions, settings) => new RDD(partitions, settings);
  }

  private constructor(partitions: readonly Partition<Item>[], settings: Settings) {
    this.#partitions = partitions;
    this.#settings = settings;
  }

  /** Calls `transform` once for each partition, with an iterator of its items. */
  mapPartitions<Result>(transform: (items: IterableIterator<Item>) => Iterable<Result>): RDD<Result> {
    checkFunction(transform);
    const partitions = this.#partitions.map((partition) => () => checkIterable(transform(concat([partition]))));
    return new RDD(partitions, this.#settings);
  }

  flatMap<Result>(transform: (item: Item) => Iterable<Result>): RDD<Result> {
    checkFunction(transform);
    return this.mapPartitions(function* (items) {
      for (const item of items) yield* checkIterable(transform(item));
    });
  }

  map<Result>(transform: (item: Item) => Result): RDD<Result> {
    checkFunction(transform);
    return this.mapPartitions(function* (items) {
      for (const item of items) yield transform(item);
    });
  }

  filter<Kept extends Item>(keep: (item: Item) => item is Kept): RDD<Kept>;
  filter(keep: (item: Item) => unknown): RDD<Item>;
  filter(keep: (item: Item) => unknown): RDD<Item> {
    checkFunction(keep);
    return this.flatMap((item) => (keep(item) ? [item] : []));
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

  collect(): Item[] {
    return [...this];
  }

  /** `createDataFrame` on this RDD. */
  toDF<const Schema extends SchemaInput = undefined>(
    schema?: Schema,
    options?: Options,
  ): DataFrame<FieldsOf<Item, Schema>> {
    const settings = resolveSettings(this.#settings, options);
    return frameOf(ingestRows(drain(this), schema, settings), settings);
  }
}

function* concat<Item>(partitions: readonly Partition<Item>[]): Generator<Item> {
  for (const partition of partitions) yield* partition();
}

function checkFunction(value: unknown): void {
  if (typeof value !== 'function') throw invalidArgument("an RDD's function", 'a function', value);
}

function checkIterable<Item>(value: Iterable<Item>): Iterable<Item> {
  if (typeof value === 'string' || isIterable(value)) return value;
  throw invalidArgument("the result of an RDD's function", 'iterable', value);
}
