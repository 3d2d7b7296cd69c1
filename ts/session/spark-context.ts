import { checkRange, invalidArgument } from '../argument.js';
import { drain, isIterable } from '../frame/drain.js';
import { type RDD, rddOf } from '../frame/rdd.js';
import type { Settings } from '../options.js';

const MOST_SLICES = 1_000_000;

/** Makes RDDs. It is a Session's `sparkContext`. */
export class SparkContext {
  readonly #settings: Settings;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  /** An RDD of the items that `data` has now, cut into `slices` partitions of nearly equal size. */
  parallelize<Item>(data: Iterable<Item>, slices = 1): RDD<Item> {
    if (!isIterable(data)) throw invalidArgument('data', 'an array or another iterable', data);
    checkRange('slices', slices, 1, MOST_SLICES);
    const items = drain(data) as readonly Item[];
    const edge = (slice: number): number => Math.floor((slice * items.length) / slices);
    const partitions = Array.from({ length: slices }, (_, slice) => items.slice(edge(slice), edge(slice + 1)));
    return rddOf(
      partitions.map((partition) => () => partition),
      this.#settings,
    );
  }

  /** An RDD with no partitions. */
  emptyRDD<Item = never>(): RDD<Item> {
    return rddOf([], this.#settings);
  }
}
