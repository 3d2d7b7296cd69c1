/** Sizes that decide speed, and never a result. The tests hold us to that by running under several of each. */
export const tuning = {
  /** A batch holds about this many values, so that its lanes stay in cache. */
  valuesPerBatch: 2 ** 15,
  fewestRows: 256,
  mostRows: 8192,
  /** The generic loop gathers this many rows first, which shows what shape to generate a loop for. */
  scoutedRows: 256,
  /** New code is slow until the engine has optimised it, which this many values repay. */
  worthCompiling: 30_000,
  /** How much text the scanners see at a time. */
  windowBytes: 2 ** 19,
  /** How much text a thread is handed at a time. */
  pieceBytes: 2 ** 21,
};
