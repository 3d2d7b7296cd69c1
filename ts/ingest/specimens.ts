// V8 forgets the layout of a class at any full collection that finds no instance of it, and throws away all the
// optimised code that relied on it. Between two calls no lane is alive, so each call after a collection would start
// cold, at half the speed. An idle engine therefore holds one empty instance of each class that the hot loops touch.
import { DEFAULT_SETTINGS } from '../options.js';
import { StructType } from '../types/index.js';
import type { Engine } from '../wasm/engine.js';
import { Pilot } from './gather/pilot.js';
import { RowRecords } from './gather/rows.js';
import { FixedTree } from './lanes/fixed-tree.js';
import { OpenTree } from './lanes/open-tree.js';

const specimens = new WeakMap<Engine, unknown>();

/** The engine must be idle. */
export function keepSpecimens(engine: Engine): void {
  if (specimens.has(engine) || engine.failure) return;
  const plan = { schema: new StructType(), declared: true, wrapped: false };
  specimens.set(engine, [
    new Pilot(new OpenTree(engine, DEFAULT_SETTINGS, 'objects', [])),
    new FixedTree(engine, DEFAULT_SETTINGS, 'objects', plan),
    new RowRecords([]),
  ]);
}
