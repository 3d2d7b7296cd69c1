export { assemble } from './assemble.js';
export { isRow, type Plain, Row, type RowFactory, type RowMethods } from './row.js';
export { rowNames, rowValues, shapeOf } from './shape.js';
