// Brings a batch that was packed under an earlier schema under a wider one, and reads as little of it again as it can.
import type { Column } from '../../columns/column.js';
import { nullColumn } from '../../columns/nulls.js';
import { projectBatch } from '../../columns/project.js';
import type { StructType } from '../../types/index.js';
import { type Reconciled, reconcile } from '../../types/reconcile.js';
import { Target } from '../../wasm/abi.js';
import type { Engine } from '../../wasm/engine.js';
import { type Finished, fillBatch, finishBatch, type RowRange } from '../batch.js';
import { NULL_WORDS } from '../kinds.js';
import type { Lane } from '../lanes/lane.js';
import type { OpenTree } from '../lanes/open-tree.js';
import type { LaneTree } from '../lanes/tree.js';

/** A batch under the schema of its time. */
export interface EarlyBatch extends Finished {
  readonly schema: StructType;
  /** The paths of the columns that it still lacks, because their text was not kept. */
  readonly unread?: readonly string[];
}

const isWithin = (path: string, outer: string): boolean =>
  path.startsWith(outer) && '.['.includes(path.charAt(outer.length));

const isWithinAny = (path: string, outers: readonly string[]): boolean => outers.some((one) => isWithin(path, one));

/** Gives a batch under the wider schema, or undefined if all of it must be read again. */
export type Upgrade = (range: RowRange, early: EarlyBatch) => Finished | undefined;

/** `tree` has counted the rows, and `treeToRead` gives lanes of `schema`. */
export function upgraderTo(schema: StructType, tree: OpenTree, treeToRead: () => LaneTree): Upgrade {
  const upgrades = new Map<StructType, Reconciled | undefined>();
  // What a word such as `NA` becomes, and the warning for it, depend on its column's type.
  const withNullWords = tree.root.columns.filter(({ kindCounts }) => kindCounts.kinds & NULL_WORDS).map(pathOf);
  return (range, early) => {
    if (early.schema === schema && !early.unread) return early;
    if (!upgrades.has(early.schema)) upgrades.set(early.schema, upgradeFor(early.schema, schema, !tree.needsWholeRows));
    const upgrade = upgrades.get(early.schema);
    if (!upgrade) return undefined;
    const unread = [...(early.unread ?? [])];
    const batch = projectBatch(upgrade, early.batch, (column, from, to, path) => {
      const { length, nullCount } = column;
      const isPlain =
        !early.cases.some((cases) => isWithin(cases.path, path)) && !(nullCount > 0 && withNullWords.includes(path));
      if (isPlain && nullCount === length) return nullColumn(to, length);
      if (isPlain && from.kind === 'long' && to.kind === 'double') return toDoubles(tree.engine, column);
      unread.push(path);
      return column;
    });
    return unread.length > 0 ? readColumns(treeToRead(), range, { ...early, batch }, unread) : { ...early, batch };
  };
}

const pathOf = ({ path }: Lane): string => path;

/** Where the columns of `from` go, unless a field has gone or cannot be null. Void may always change its type. */
function upgradeFor(from: StructType, to: StructType, mayChangeTypes: boolean): Reconciled | undefined {
  let isPossible = true;
  const reconciled = reconcile(to, from, {
    resolve(wider, earlier) {
      isPossible &&= mayChangeTypes || earlier.kind === 'void';
      return wider;
    },
    keep(field) {
      isPossible &&= field.nullable;
      return field;
    },
    add() {
      isPossible = false;
      return [];
    },
  });
  return isPossible ? reconciled : undefined;
}

/** Converts the longs where they lie. Inference makes no double of a field with a long that a double would round. */
function toDoubles(engine: Engine, column: Column): Column {
  const { buffer, byteOffset, byteLength } = column.values as BigInt64Array;
  const bytes = new Uint8Array(buffer, byteOffset, byteLength);
  const start = engine.lend(bytes);
  engine.kernels.longsToDoubles(start, column.length);
  bytes.set(engine.bytes.subarray(start, start + byteLength));
  engine.kernels.giveBack(start);
  return { ...column, values: new Float64Array(buffer, byteOffset, column.length) };
}

/** Reads the columns at `paths` again, and puts them and their warnings in the place of those that `finished` has. */
function readColumns(
  tree: LaneTree,
  { records, position, firstRow, rows }: RowRange,
  finished: Finished,
  paths: readonly string[],
): Finished | undefined {
  const skipped: Lane[] = [];
  const wanted = new Set<Lane>();
  const choose = (parent: Lane): void => {
    for (const lane of parent.columns) {
      const { path } = lane;
      if (isWithinAny(path, paths)) wanted.add(lane);
      else if (paths.some((inner) => isWithin(inner, path))) choose(lane);
      else if (parent.target === Target.Struct) skipped.push(lane);
    }
  };
  choose(tree.root);
  tree.skip(skipped);
  const again = fillBatch(tree, records, position, rows) === rows && finishBatch(tree, records, firstRow);
  const merged = (parent: Lane, columns: readonly Column[], others: readonly Column[]): Column[] =>
    parent.columns.map((lane, at) => {
      if (lane.isSkipped) return columns[at];
      if (wanted.has(lane)) return others[at];
      return { ...columns[at], children: merged(lane, columns[at].children, others[at].children) };
    });
  const result = again && {
    batch: { length: rows, columns: merged(tree.root, finished.batch.columns, again.batch.columns) },
    cases: [
      ...finished.cases.filter(({ path }) => !isWithinAny(path, paths)),
      ...again.cases.filter(({ path }) => isWithinAny(path, paths)),
    ],
  };
  tree.skip([]);
  return result || undefined;
}
