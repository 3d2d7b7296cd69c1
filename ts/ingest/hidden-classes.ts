// V8 forgets the layout of a class at any full collection that finds no instance of it, and throws away all the
// optimised code that relied on it. Between two calls no instance is alive, so calls after a collection would start
// cold: a large one at half the speed, and a small one at a quarter. An idle engine therefore holds one empty instance
// of each class that a call uses.

import { withNewLog } from '../columns/with-warnings.js';
import { DEFAULT_SETTINGS } from '../options.js';
import { StructType } from '../types/index.js';
import { Target } from '../wasm/abi.js';
import type { Engine } from '../wasm/engine.js';
import { PackedLane } from '../wasm/output.js';
import { isNextEngine } from '../wasm/pool.js';
import { FixedTree } from './lanes/fixed-tree.js';
import type { LaneTree } from './lanes/tree.js';
import type { ReadSettings } from './settings.js';
import type { SourceTraits } from './source-traits.js';

export interface EmptyInstances {
  /** One empty instance of each of a source's own classes. */
  readonly emptyInstances?: (ingestion: EmptyIngestion) => unknown;
}

interface EmptyIngestion {
  readonly tree: LaneTree;
  readonly rows: number;
  close(): void;
}

/** It is passed in because its file imports this one. */
type IngestionClass = new (
  schema: undefined,
  settings: ReadSettings,
  traits: SourceTraits & EmptyInstances,
) => EmptyIngestion;

const instances = new WeakMap<Engine, Map<EmptyInstances['emptyInstances'], unknown[]>>();

/** The instances take their engine from the pool, and must get this one: they would keep any other alive. */
export function retainHiddenClasses(
  engine: Engine,
  { newLaneState, emptyInstances }: SourceTraits & EmptyInstances,
  Ingestion: IngestionClass,
): void {
  if (!isNextEngine(engine) || instances.get(engine)?.has(emptyInstances)) return;
  const kept: unknown[] = [];
  instances.set(engine, (instances.get(engine) ?? new Map()).set(emptyInstances, kept));
  const plan = { schema: new StructType(), declared: true, wrapped: false };
  const traits = { isScanned: false, hasCells: false, newLaneState, emptyInstances };
  const settings = withNewLog(DEFAULT_SETTINGS);
  const fixed = new FixedTree(engine, settings, traits, plan);
  const ingestion = new Ingestion(undefined, settings, traits);
  kept.push(fixed, ingestion, new PackedLane(ingestion.tree.root, Target.Void, true));
  ingestion.close();
  kept.push(emptyInstances?.(ingestion));
}
