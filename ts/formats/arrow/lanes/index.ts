import type { Contents } from '../../../columns/contents.js';
import type { Logged } from '../../../columns/with-warnings.js';
import { Ingestion } from '../../../ingest/ingestion.js';
import type { RowOrigin } from '../../../ingest/records.js';
import type { Settings } from '../../../options.js';
import type { StructType } from '../../../types/index.js';
import { TYPED_VALUES } from '../../objects/history.js';
import { ColumnRecords, type TypedColumn } from './records.js';

export { exactValues } from './values.js';
export type { TypedColumn };

const TRAITS = { ...TYPED_VALUES, hasSomeColumns: true };

/** Verifies `columns`, one for each field of `schema`, as rows would be verified, and packs them in its types. */
export function verifyColumns(
  columns: readonly TypedColumn[],
  length: number,
  schema: StructType,
  settings: Settings & Logged,
  { firstRow, originOf }: { readonly firstRow: number; originOf(row: number): RowOrigin },
): Contents {
  const ingestion = new Ingestion(schema, settings, TRAITS, Infinity, firstRow);
  try {
    ingestion.add(new ColumnRecords(columns, length, originOf));
    ingestion.endWaiting();
    return ingestion.take();
  } finally {
    ingestion.close();
  }
}
