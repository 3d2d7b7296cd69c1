// `[]` and `{}` tell no type, so a table has no column for them yet and rescues them. Webhooks have some in most rows.
// Their JSON follows from their lengths alone, so neither the source nor the kernels need to see those rows again.
import type { Column } from '../columns/column.js';
import type { Contents, Rescued } from '../columns/contents.js';
import { isSet } from '../formats/arrow/bits.js';
import { conformBatches } from '../formats/columnar/merge.js';
import { VOID } from '../ingest/kinds.js';
import { type AnyType, childTypes, StructField, type StructType } from '../types/index.js';
import { reconcile } from '../types/reconcile.js';

/** Whether values of the type are only null, and arrays and objects of nothing else. */
export const isEmpty = (type: AnyType): boolean =>
  type.kind === 'void' || ((type.kind === 'array' || type.kind === 'struct') && childTypes(type).every(isEmpty));

export const asVoid = ({ name }: StructField): StructField => new StructField(name, VOID);

/** `part` with null in each empty field that `table` lacks, and the values that were there. */
export function withoutEmptyValues(part: Contents, table: StructType): [Contents, Rescued?] {
  const { type: schema } = reconcile(part.schema, table, {
    keep(field, { around }) {
      const isTaken =
        field.dataType.kind !== 'void' && isEmpty(field.dataType) && !around.some(({ kind }) => kind === 'map');
      return isTaken ? asVoid(field) : field;
    },
  });
  if (schema === part.schema) return [part];
  const rows = new Map<number, Map<string, string>>();
  for (const [at, { name, dataType }] of part.schema.fields.entries()) {
    const textOf = textsOf(dataType, schema.fields[at].dataType);
    let row = 0;
    for (const { length, columns } of textOf ? part.batches : []) {
      for (let index = 0; index < length; index++, row++) {
        const text = textOf?.(columns[at], index);
        if (text) rows.set(row, (rows.get(row) ?? new Map()).set(name, text));
      }
    }
  }
  const byPlace = ({ fields }: StructType) => fields.map(({ dataType }, at) => (dataType.kind === 'void' ? -1 : at));
  return [
    { ...part, schema, batches: conformBatches(part, schema, byPlace) },
    { rows, misfits: [] },
  ];
}

type TextOf = (column: Column, index: number) => string | undefined;

/** Writes what a value of `from` has where `to` is void. An object's nulls are left out, as keys that may be absent. */
function textsOf(from: AnyType, to: AnyType): TextOf | undefined {
  if (from === to || from.kind === 'void') return undefined;
  const isWhole = to.kind === 'void';
  const inner = childTypes(from).map((child, at) => textsOf(child, isWhole ? VOID : childTypes(to)[at]));
  const keys = from.kind === 'struct' ? from.fields.map(({ name }) => JSON.stringify(name)) : undefined;
  const members = [...inner.keys()].filter((at) => inner[at]);
  return ({ validity, offsets, children }, index) => {
    if (!isSet(validity, index)) return undefined;
    const texts: (string | undefined)[] = [];
    if (keys) {
      for (const at of members) {
        const text = inner[at]?.(children[at], index);
        if (text) texts.push(`${keys[at]}:${text}`);
      }
    } else if (offsets) {
      for (let at = offsets[index]; at < offsets[index + 1]; at++) texts.push(inner[0]?.(children[0], at));
      while (!isWhole && texts.length > 0 && !texts.at(-1)) texts.pop();
    }
    if (!isWhole && texts.length === 0) return undefined;
    return keys ? `{${texts}}` : `[${texts.map((text) => text ?? 'null')}]`;
  };
}
