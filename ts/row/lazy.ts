// Rows that have no properties of their own, for a function that cannot tell. parameter.ts says which those are.
import { ROW_PROTOTYPE, SHAPE, type Shape } from './shape.js';

type Key = string | symbol;

/** Gives the values that a field has in some rows, as the same array each time. */
interface Fields {
  valuesOf(field: number): unknown[];
}

/** What lazy rows of one run share. */
interface Run {
  readonly shape: Shape;
  readonly count: number;
  readonly source: Fields;
  readonly fields: ReadonlyMap<Key, number>;
  /** By the number of its accessor, the values of each key that has been used. */
  readonly values: (unknown[] | undefined)[];
}

const RUN = Symbol('run');
const INDEX = Symbol('index');

interface LazyRow {
  [RUN]: Run;
  [INDEX]: number;
}

/** A class with an accessor for each of its `keys`. */
interface LazyClass {
  readonly Row: new (run: Run, index: number) => LazyRow;
  readonly keys: Set<Key>;
}

/** Code that meets many classes takes three times as long, so shapes share one until it has this many accessors. */
const MAX_SHARED_KEYS = 800;
let shared: LazyClass | undefined;
const known = new WeakMap<Shape, LazyClass & Pick<Run, 'fields'>>();

/** Each row stands for one index for good, so a closure may read it at any later time. */
export function lazyRows(shape: Shape, source: Fields, count: number): unknown[] {
  const { Row, keys, fields } = known.get(shape) ?? classFor(shape);
  const run = { shape, count, source, fields, values: new Array(keys.size) };
  const rows = new Array(count);
  for (let index = 0; index < count; index++) rows[index] = new Row(run, index);
  return rows;
}

function classFor(shape: Shape): LazyClass & Pick<Run, 'fields'> {
  // A field whose name is a number wins over the field at that position.
  const fields = new Map<Key, number>(shape.keys.map((_, field) => [String(field), field]));
  for (const [field, key] of shape.keys.entries()) fields.set(key, field);
  if (!shared || shared.keys.size + fields.size > MAX_SHARED_KEYS) shared = newClass();
  const { Row, keys } = shared;
  for (const key of fields.keys()) {
    if (keys.has(key)) continue;
    const slot = keys.add(key).size - 1;
    Object.defineProperty(Row.prototype, key, {
      get(this: LazyRow) {
        return (this[RUN].values[slot] ?? load(this[RUN], slot, key))[this[INDEX]];
      },
      set(this: LazyRow, value: unknown) {
        (this[RUN].values[slot] ?? load(this[RUN], slot, key))[this[INDEX]] = value;
      },
    });
  }
  const found = { Row, keys, fields };
  known.set(shape, found);
  return found;
}

/** A key that only other shapes have gives what a whole Row would. */
function load({ count, source, fields, values }: Run, slot: number, key: Key): unknown[] {
  const field = fields.get(key);
  values[slot] = field === undefined ? new Array(count).fill(Reflect.get(ROW_PROTOTYPE, key)) : source.valuesOf(field);
  return values[slot];
}

function newClass(): LazyClass {
  function Row(this: LazyRow, run: Run, index: number): void {
    this[RUN] = run;
    this[INDEX] = index;
  }
  Row.prototype = Object.create(ROW_PROTOTYPE, {
    [SHAPE]: {
      get(this: LazyRow) {
        return this[RUN].shape;
      },
    },
  });
  return { Row: Row as unknown as LazyClass['Row'], keys: new Set() };
}
