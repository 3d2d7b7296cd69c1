import { Engine } from './engine.js';

// Streams interleave, and a getter may call the library, so each running ingestion has an engine to itself.
const idle: Engine[] = [];
const MOST_IDLE = 4;
/** WASM memory cannot shrink, so an engine that a huge input has grown past this is left to the garbage collector. */
const MOST_BYTES_KEPT = 2 ** 24;

export function takeEngine(): Engine {
  return idle.pop() ?? new Engine();
}

export function returnEngine(engine: Engine): void {
  engine.tenant = undefined;
  if (idle.length < MOST_IDLE && !engine.failure && engine.bytes.length <= MOST_BYTES_KEPT) idle.push(engine);
}
