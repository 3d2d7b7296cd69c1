/** Sizes that decide speed, and never a result. The tests hold us to that by running under several of each. */
export const tuning = {
  /** A batch holds about this many values, so that its lanes stay in cache. */
  valuesPerBatch: 2 ** 15,
  /** But a wide one has this many rows, since each of its columns costs as much as that many nulls do… */
  rowsPerColumn: 512,
  /** …unless its lanes would then have more slots than this. */
  slotsPerBatch: 2 ** 20,
  minRows: 256,
  maxRows: 16_384,
  /** The generic loop gathers this many rows first, which shows what shape to generate a loop for. */
  warmUpRows: 256,
  /** New code is slow until the engine has optimised it, which this many values repay. */
  worthCompiling: 30_000,
  /** How much text the scanners see at a time. */
  windowBytes: 2 ** 20,
  /** A window grows by its own size for every so many lanes, so that it holds enough rows to repay them. */
  lanesPerWindow: 128,
  maxWindows: 4,
  /** How much text a thread is handed at a time. */
  pieceBytes: 2 ** 20,
  /** Outside a stream, pieces grow to this many times that for as long as none has to be read again. */
  maxPieceGrowth: 8,
  /** Row groups that are smaller than this would spend on messages what threads save in writing them. */
  sharedGroupBytes: 2 ** 18,
  /** Threads take part in a file's first row group if its first rows take this much, which suggests that more follow. */
  sharedFirstBytes: 2 ** 21,
  /** Columns move to other threads if that makes a row group this many times as fast. */
  redivisionGain: 1.2,
  /** A scan for the schema of every row holds this many before it lets any go. */
  heldRows: 10_000,
  /** For a write that holds its rows in rounds anyway, it holds all of them if they take no more than two rounds do. */
  heldBytes: 2 ** 27,
  /** A run of rows that is written as text takes about this much memory, which a core's cache holds. A wide table's takes more. */
  runBytes: 2 ** 20,
};
