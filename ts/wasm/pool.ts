import type { MemoryBudget } from '../memory.js';
import { releasePages } from './claim.js';
import { Engine } from './engine.js';
import { ingestionModule } from './module.js';

// Streams interleave, and a getter may call the library, so each running ingestion has an engine to itself.
const idle: Engine[] = [];
const MAX_IDLE = 4;
/** WASM memory cannot shrink, so an engine that would bring the idle ones past this is left to the garbage collector. */
const MAX_IDLE_BYTES = 2 ** 26;

export function takeEngine(budget?: MemoryBudget): Engine {
  let engine = idle.pop();
  // An engine from before the scanners were loaded lacks them.
  while (engine && engine.module !== ingestionModule()) engine = idle.pop();
  engine ??= new Engine();
  engine.account = budget?.account();
  return engine;
}

/** Whether `takeEngine` would give this one. */
export const isNextEngine = (engine: Engine): boolean => idle.at(-1) === engine && engine.module === ingestionModule();

export function returnEngine(engine: Engine): void {
  engine.host = undefined;
  const bytes = idle.reduce((sum, { bytes }) => sum + bytes.length, engine.bytes.length);
  if (releasePages(engine) && idle.length < MAX_IDLE && !engine.failure && bytes <= MAX_IDLE_BYTES) idle.push(engine);
}

/** For work that has an engine only while it runs. */
export function withEngine<Result>(work: (engine: Engine) => Result): Result {
  const engine = takeEngine();
  try {
    return work(engine);
  } finally {
    returnEngine(engine);
  }
}
