// The kernels that write CSV and JSON: a module of their own, which is loaded on first use.
//
// A `print` kernel turns `count` values of one column into cells (cells.ts), and a `join` kernel copies cells into lines,
// objects or arrays. Nulls are printed as whatever lies under them, and get their own text afterwards.
//
// V8 keeps a loop's variables on the stack if the loop has a call, however rare. So the hot loops have none: they make room
// beforehand, and leave rare values to a second loop.

export { printBinaries } from './base64';
export { fillCells, markNulls, moveDown, printBooleans } from './cells';
export { firstCase, joinLines, printCsvStrings, quoteCsvCells, startCsv, takeCases } from './csv';
export { printDoubles, printFloats } from './floats';
export { allocate, getTop, heapBase, reset } from './heap';
export { printDecimals, printIntegers } from './integers';
export { addQuotes, joinLists, joinObjects, placeKeys, printJsonStrings, quoteJsonCells } from './json';
export { printDates, printIntervals, printTimes, printTimestamps } from './times';
