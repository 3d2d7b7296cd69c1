// What an RDD computes: the lazy transformations of its partitions.
import { checkFunction, invalidArgument } from '../argument.js';
import type { Contents } from '../columns/contents.js';
import type { Settings } from '../options.js';
import { isIterable } from './drain.js';
import { rowWindows } from './row-windows.js';

export type Reader = (item: never) => unknown;

/** Gives the items. With a `reader`, that function is all that will see them. */
export type Partition<Item> = (reader?: Reader) => Iterable<Item>;

/** Turns the items of one partition into others. */
export type Transform<Item, Result> = (items: IterableIterator<Item>) => Iterable<Result>;

const FUNCTION = "an RDD's function";

/** The rows of a frame. */
export function partitionOf<Item>(contents: Contents, settings: Settings): Partition<Item> {
  return function* (reader) {
    for (const window of rowWindows(contents, settings, reader)) yield* window.rows as Item[];
  };
}

export function* concat<Item>(partitions: readonly Partition<Item>[], reader?: Reader): Generator<Item> {
  for (const partition of partitions) yield* partition(reader);
}

export function mapPartitions<Item, Result>(
  partitions: readonly Partition<Item>[],
  transform: Transform<Item, Result>,
  reader?: Reader,
): Partition<Result>[] {
  checkFunction(FUNCTION, transform);
  return partitions.map((partition) => () => checkIterable(transform(concat([partition], reader))));
}

export function flatMapping<Item, Result>(transform: (item: Item) => Iterable<Result>): Transform<Item, Result> {
  checkFunction(FUNCTION, transform);
  return function* (items) {
    for (const item of items) yield* checkIterable(transform(item));
  };
}

export function mapping<Item, Result>(transform: (item: Item) => Result): Transform<Item, Result> {
  checkFunction(FUNCTION, transform);
  return function* (items) {
    for (const item of items) yield transform(item);
  };
}

export function filtering<Item>(keep: (item: Item) => unknown): Transform<Item, Item> {
  checkFunction(FUNCTION, keep);
  return function* (items) {
    for (const item of items) if (keep(item)) yield item;
  };
}

function checkIterable<Item>(value: Iterable<Item>): Iterable<Item> {
  if (typeof value === 'string' || isIterable(value)) return value;
  throw invalidArgument(`the result of ${FUNCTION}`, 'iterable', value);
}
