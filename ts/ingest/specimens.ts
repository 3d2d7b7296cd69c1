// V8 forgets the layout of a class at any full collection that finds no instance of it, and throws away all the
// optimised code that relied on it. Between two calls no lane is alive, so each call after a collection would start
// cold, at half the speed. An idle engine therefore holds one empty instance of each class that the hot loops touch.
import { DEFAULT_SETTINGS } from '../options.js';
import { StructType } from '../types/index.js';
import { Target } from '../wasm/abi.js';
import type { Engine } from '../wasm/engine.js';
import { Placement } from '../wasm/output.js';
import { Pilot } from './gather/pilot.js';
import { RowRecords } from './gather/rows.js';
import { FixedTree } from './lanes/fixed-tree.js';
import { OpenTree } from './lanes/open-tree.js';

const specimens = new WeakMap<Engine, unknown>();

/** The engine must be idle. */
export function keepSpecimens(engine: Engine): void {
  if (specimens.has(engine) || engine.failure) return;
  const plan = { schema: new StructType(), declared: true, wrapped: false };
  const fixed = new FixedTree(engine, DEFAULT_SETTINGS, 'objects', plan);
  const open = new OpenTree(engine, DEFAULT_SETTINGS, 'objects', []);
  specimens.set(engine, [fixed, new Pilot(open), new Placement(open.root, Target.Void, true), new RowRecords([])]);
}
