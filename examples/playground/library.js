import { DataFrame } from '../../dist/browser/rowforge.js';

export { DataType, Session, StructType } from '../../dist/browser/rowforge.js';

/** This is no part of rowforge's API: see ts/browser.ts. */
export const inspector = DataFrame[Symbol.for('rowforge.inspector')];
