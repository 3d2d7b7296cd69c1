// Compares a file's own column with the folder of the same name.

import { advise, IGNORE_WARNINGS } from '../advice.js';
import type { Column } from '../columns/column.js';
import type { Logged } from '../columns/with-warnings.js';
import type { Settings } from '../options.js';
import { preview } from '../printable.js';
import { type AnyType, fieldPath, StructField } from '../types/index.js';
import type { WarningKind } from '../warnings.js';
import { canNameFolder } from '../write/partition-values.js';
import { type Partition, parseCells, parsedTexts, textsOf } from './partitions.js';

const PARTITION_VALUE_MISMATCH: WarningKind = { code: 'PARTITION_VALUE_MISMATCH', options: [] };

/** Warns of the rows of one batch whose own value is not their folder's. */
export async function warnOfMismatches(
  { field, texts, replaced }: Partition,
  own: { readonly type: AnyType; readonly column: Column },
  file: { readonly index: number; readonly name?: string },
  { warnings, timeZone }: Pick<Settings, 'timeZone'> & Logged,
): Promise<void> {
  if (!warnings.wants(PARTITION_VALUE_MISMATCH)) return;
  const expected = texts[file.index];
  // A null that gives way to the folder's value is no loss, and is what a file without the column has.
  let others = textsOf(own.type, own.column).filter((text) => text !== expected && !(replaced && text === null));

  // One value has several texts, such as 1 and 01.
  const type: AnyType = own.type.kind === 'string' && replaced ? field.dataType : own.type;
  if (others.length > 0 && canNameFolder(type)) {
    const distinct = [...new Set([expected, ...others])];
    const contents = await parseCells(distinct, new StructField('value', type), { timeZone, verifySchema: false });
    const parsed = parsedTexts(contents);
    const same = new Set(distinct.filter((_, index) => parsed[index] !== null && parsed[index] === parsed[0]));
    others = others.filter((text) => !same.has(text));
  }
  if (others.length === 0) return;
  const used = replaced ? "The folder's" : "The file's";
  const reason = `the file has ${preview(others[0])} and its folder ${preview(expected)}. ${used} value is used.`;
  warnings.add(PARTITION_VALUE_MISMATCH, reason, {
    file: file.name,
    path: fieldPath('', field.name),
    count: others.length,
    advice: advise`Move the rows to their own folder, or add PARTITION_VALUE_MISMATCH to ${IGNORE_WARNINGS}.`,
  });
}
