// The exports that rows of objects and Arrow columns need. They are also built as a module of their own.
import { clear, Lane } from './lanes/lane';
import { checkGuards, releaseAll } from './memory/allocator';
import { clearArena, forgetArena } from './memory/arena';
import { clearOutput, forgetOutput } from './pack/output';
import { forgetInput } from './text/input';

export {
  addToWords,
  gatherBytes,
  gatherIndexes,
  gatherOffsets,
  gatherValues,
  packBits,
  unpackBits,
} from './columns/gather';
export { sortByGroup, splitGroups } from './columns/group';
export { applyValidity, findInvalidText, loadSpans, loadValues, longsToDoubles } from './columns/load';
export { readAmounts } from './formats/amount-column';
export { blankWords, readBooleanWords } from './formats/words';
export { measureDigits } from './infer/digit-counts';
export { infer } from './infer/infer';
export { countDistinctKeys, countIdKeys, countKind, findKind, findNull } from './infer/kind-counts';
export { locateText } from './lanes/joined-text';
export {
  capacityOf,
  createLane,
  fillNullRows,
  isAbsent,
  lanesMoved,
  lengthOf,
  prune,
  reserve,
  routeLane,
  seal,
  slotsOf,
  tagsOf,
  useDecimalMark,
  useFormat,
  usePositions,
} from './lanes/lane';
export { compact, drop, erase } from './lanes/remove';
export { allocate, release } from './memory/allocator';
export { borrow, giveBack } from './memory/arena';
export { seedHashes } from './memory/bytes';
export { outputLength, outputStart } from './pack/output';
export { pack } from './pack/pack';
export { configure, configureTimes, usePatterns } from './settings';
export { hasReplacement } from './text/utf8';
export { encodeUnits } from './text/utf16';
export { verifyDistinctKeys } from './verify/map-keys';
export { verify } from './verify/verify';
export { watchWarnings } from './warnings';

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
