// Rows that are bound for a table have its types already. A user's function must still see the values that the source has.

import type { Contents } from '../../columns/contents.js';
import { shortestFloat } from '../../columns/display.js';
import { base64 } from '../../columns/text.js';
import { isShownAsGiven, type TableTypes, tableColumnName } from '../../ingest/table-types.js';
import { makeRow, rowNames, rowValues, shapeOf } from '../../row/shape.js';
import { type AnyType, childTypes } from '../../types/index.js';
import type { View } from '../row-windows.js';

const isConverted = (type: AnyType): boolean => isShownAsGiven(type) || childTypes(type).some(isConverted);

/** How to show the values of `contents`. There is no view if they are all shown as they are. */
export function sourceView({ schema, rescued }: Contents, table: TableTypes | undefined): View | undefined {
  const hasRescued = !!rescued?.rows.size;
  if (!table || !(hasRescued || isConverted(schema))) return undefined;
  return (field, values, firstRow) => {
    const { name, dataType } = schema.fields[field];
    if (!isConverted(dataType) && !hasRescued) return values;
    const column = tableColumnName(table, name);
    return values.map((value, at) => {
      const text = column !== undefined && rescued?.rows.get(firstRow + at)?.get(column);
      return asGiven(dataType, value, text ? JSON.parse(text) : null);
    });
  };
}

/** `value` with the parts that were `rescued` back in their places, so that none is taken for a null. */
function asGiven(type: AnyType, value: unknown, rescued: unknown): unknown {
  if (value === null) return rescued ?? null;
  if (isShownAsGiven(type))
    return type.kind === 'binary' ? base64(value as Uint8Array) : asNumber(value as string | number);
  const part = (key: unknown) =>
    rescued && Object.hasOwn(rescued, String(key)) ? Reflect.get(rescued, String(key)) : undefined;
  if (type.kind === 'array') return (value as unknown[]).map((item, at) => asGiven(type.elementType, item, part(at)));
  if (type.kind === 'map')
    return new Map(
      [...(value as Map<unknown, unknown>)].map(([key, item]) => [key, asGiven(type.valueType, item, part(key))]),
    );
  if (type.kind !== 'struct') return value;
  const values = rowValues(value as object);
  const fields = type.fields.map(({ name, dataType }, at) => asGiven(dataType, values[at], part(name)));
  return makeRow(shapeOf(rowNames(value) as string[]), fields);
}

/** The shortest number that gives a float, or the number of a decimal, unless a double has too few digits for it. */
function asNumber(value: string | number): string | number {
  if (typeof value === 'string')
    return value.replace(/\D/g, '').replace(/^0+|0+$/g, '').length > 17 ? value : Number(value);
  return shortestFloat(value, 1);
}
