// The module's exports. ts/wasm/kernels.ts declares their types.
import { clear, Lane } from './lanes/lane';
import { checkGuards, releaseAll } from './memory/allocator';
import { clearArena, forgetArena } from './memory/arena';
import { clearOutput, forgetOutput } from './pack/output';
import { forgetInput } from './text/input';

export { inferCells, readCells } from './csv/cells';
export { useDialect, useNullValues } from './csv/dialect';
export { scanCsv } from './csv/rows';
export { countDistinctKeys, countKind, findKind, findNull } from './infer/census';
export { infer } from './infer/infer';
export { jsonFault, jsonFaultAt } from './json/cursor';
export { nameField } from './json/keys';
export { brokeOff, isCutShort, scanJson } from './json/records';
export { skipJson } from './json/skip';
export { droppedEntries } from './json/values';
export { locateText } from './lanes/joined-text';
export {
  capacityOf,
  createLane,
  fillNullRows,
  lengthOf,
  prune,
  reserve,
  routeLane,
  seal,
  slotsOf,
  tagsOf,
  usePositions,
} from './lanes/lane';
export { compact, drop, erase } from './lanes/remove';
export { allocate } from './memory/allocator';
export { borrow, giveBack } from './memory/arena';
export { seedHashes } from './memory/bytes';
export { outputLength, outputStart } from './pack/output';
export { pack } from './pack/pack';
export { configure, useDecimalMark, usePatterns } from './settings';
export { countLines, openInput, scannedTo } from './text/input';
export { findInvalidUtf8, findNonAscii } from './text/utf8';
export { verifyDistinctKeys } from './verify/map-keys';
export { verify } from './verify/verify';

/** Forgets every lane and buffer. */
export function reset(): void {
  releaseAll();
  forgetArena();
  forgetOutput();
  forgetInput();
}

/** Empties the lanes for the next batch. */
export function beginBatch(root: Lane, shrink: bool): void {
  checkGuards();
  clear(root, shrink);
  clearArena();
  clearOutput();
}
