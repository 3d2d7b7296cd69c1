// Every kernel of ingestion: those of rows.ts, and the scanners of text. ts/wasm/kernels.ts declares their types.

export { countCommas, countDates, firstCounted } from './csv/counts';
export { readCells } from './csv/declared-cells';
export { useDialect, useNullValues } from './csv/dialect';
export { firstWaiting } from './csv/facts';
export { useFormats } from './csv/formats';
export { inferCells } from './csv/infer-cells';
export { clearNullWords } from './csv/null-words';
export { scanCsv } from './csv/rows';
export { restoreCells, saveCells } from './csv/saved-cells';
export { splitRow } from './csv/split';
export { tidyCells } from './csv/tidy-cells';
export { brokeOff, droppedEntries, jsonFault, jsonFaultAt } from './json/cursor';
export { nameField } from './json/keys';
export { isCutShort, scanJson } from './json/records';
export { skipJson } from './json/skip';
export { addToChecksum, beginChecksum, endChecksum } from './memory/xxhash';
export * from './rows';
export { openInput, scannedTo } from './text/input';
export { linesBefore } from './text/lines';
export { findInvalidUtf8, findNonAscii } from './text/utf8';
