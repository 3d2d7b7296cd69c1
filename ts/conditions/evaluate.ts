// Evaluates a tree on a batch. The tree becomes functions once, and they then run on each few thousand rows.
import type { Batch } from '../columns/column.js';
import type { Address } from '../wasm/kernels.js';
import { type RulesEngine, withRulesEngine } from '../wasm/rules-engine.js';
import { compareTest } from './column-tests.js';
import { indexesOfBits } from './keep.js';
import { likeTest, rangeTest, setTest, type Test } from './literal-tests.js';
import { Run } from './operands.js';
import { matchStrings } from './regexp.js';
import type { Leaf, Tree } from './tree.js';

/** Bitmaps in Arrow's order, whose bits past the last row are clear. A row that is in neither is null. */
export interface Truth {
  readonly isTrue: Uint8Array;
  readonly isFalse: Uint8Array;
}

/** The operands of this many rows stay in a core's cache. */
const RUN_ROWS = 16_384;

export interface Evaluator {
  /** The batch has the columns of the schema in their places. Only those that the condition reads are looked at. */
  evaluate(batch: Batch): Truth;
  /** The rows for which it is false, in ascending order. */
  falseRows(batch: Batch): number[];
}

export function evaluator(tree: Tree): Evaluator {
  const evaluate = compile(tree, 1);
  const withBitmaps = <Result>(
    batch: Batch,
    read: (engine: RulesEngine, isTrue: Address, isFalse: Address, size: number) => Result,
  ) =>
    withRulesEngine((engine) => {
      const { length } = batch;
      const size = Math.ceil(length / 8);
      const [isTrue, isFalse] = [engine.allocate(size), engine.allocate(size)];
      const { top } = engine;
      for (let start = 0; start < length; start += RUN_ROWS) {
        evaluate(
          new Run(engine, batch, start, Math.min(RUN_ROWS, length - start)),
          isTrue + start / 8,
          isFalse + start / 8,
        );
        engine.top = top;
      }
      const { bytes } = engine;
      if (length % 8) for (const bits of [isTrue, isFalse]) bytes[bits + size - 1] &= (1 << (length % 8)) - 1;
      return read(engine, isTrue, isFalse, size);
    });
  return {
    evaluate: (batch) =>
      withBitmaps(batch, ({ bytes }, isTrue, isFalse, size) => {
        // One buffer serves both, since making it takes longer than filling it.
        const both = bytes.slice(isTrue, isFalse + size);
        return { isTrue: both.subarray(0, size), isFalse: both.subarray(isFalse - isTrue) };
      }),
    falseRows: (batch) => withBitmaps(batch, (engine, _, isFalse) => indexesOfBits(engine, isFalse, batch.length)),
  };
}

/** Fills the two bitmaps of a run. Their bits past its last row are arbitrary. */
type Evaluate = (run: Run, isTrue: Address, isFalse: Address) => void;

/** `spare` is the first of the run's spare bitmaps that no `and` or `or` around the tree is using. Number 0 is a leaf's. */
function compile(tree: Tree, spare: number): Evaluate {
  switch (tree.kind) {
    case 'constant':
      return (run, isTrue, isFalse) => fill(run, isTrue, isFalse, tree.value);
    case 'not': {
      const part = compile(tree.part, spare);
      return (run, isTrue, isFalse) => part(run, isFalse, isTrue);
    }
    case 'and':
    case 'or': {
      const [first, ...rest] = tree.parts.map((part) => compile(part, spare + 2));
      const [joinTrue, joinFalse] =
        tree.kind === 'and' ? (['andBits', 'orBits'] as const) : (['orBits', 'andBits'] as const);
      return (run, isTrue, isFalse) => {
        const [alsoTrue, alsoFalse] = [run.spare(spare), run.spare(spare + 1)];
        first(run, isTrue, isFalse);
        for (const part of rest) {
          part(run, alsoTrue, alsoFalse);
          run.engine.kernels[joinTrue](isTrue, alsoTrue, run.count, isTrue);
          run.engine.kernels[joinFalse](isFalse, alsoFalse, run.count, isFalse);
        }
      };
    }
    case 'isNull':
      return (run, isTrue, isFalse) => {
        const valid = run.valid(tree.operand);
        if (valid) run.engine.kernels.splitBits(valid, 0, run.count, isFalse, isTrue);
        else fill(run, isTrue, isFalse, false);
      };
    default: {
      const test = testOf(tree);
      return (run, isTrue, isFalse) => {
        const valid =
          tree.kind === 'compare' ? both(run, run.valid(tree.left), run.valid(tree.right)) : run.valid(tree.operand);
        test(run, run.passed);
        run.engine.kernels.splitBits(run.passed, valid, run.count, isTrue, isFalse);
      };
    }
  }
}

function testOf(leaf: Exclude<Leaf, { kind: 'isNull' }>): Test {
  switch (leaf.kind) {
    case 'range':
      return rangeTest(leaf);
    case 'set':
      return setTest(leaf);
    case 'like':
      return likeTest(leaf);
    case 'compare':
      return compareTest(leaf);
    case 'rlike':
      return (run, out) => {
        const [bytes, offsets] = run.buffersOf(run.values(leaf.operand));
        const valid = run.valid(leaf.operand);
        const validity = valid ? run.engine.bytes.subarray(valid) : null;
        run.engine.bytes.set(matchStrings(leaf.pattern, bytes, offsets, run.count, validity), out);
      };
  }
}

function both(run: Run, valid: Address, alsoValid: Address): Address {
  if (!valid || !alsoValid) return valid || alsoValid;
  run.engine.kernels.andBits(valid, alsoValid, run.count, run.spare(0));
  return run.spare(0);
}

function fill({ engine, count }: Run, isTrue: Address, isFalse: Address, value: boolean | null): void {
  const size = Math.ceil(count / 8);
  engine.bytes.fill(value === true ? 255 : 0, isTrue, isTrue + size);
  engine.bytes.fill(value === false ? 255 : 0, isFalse, isFalse + size);
}
