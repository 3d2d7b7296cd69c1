// A table's column of rescued data. The table gains it when it first needs it.
import { advise, set } from '../advice.js';
import type { Contents, Misfit, Rescued } from '../columns/contents.js';
import { readValues } from '../columns/read.js';
import { RowforgeError } from '../errors.js';
import { membersOf } from '../formats/json/source-value.js';
import { stringColumn } from '../ingest/rescue/column.js';
import { fieldPath, StringType, StructField, StructType } from '../types/index.js';

const STRING = new StringType();

export const isRescuedColumn = ({ name, dataType, nullable }: StructField, wanted: string): boolean =>
  name === wanted && dataType.kind === 'string' && nullable;

export function withRescuedColumn(schema: StructType, name: string): StructType {
  const field = schema.fields.find((other) => other.name.toLowerCase() === name.toLowerCase());
  if (!field) return schema.add(new StructField(name, STRING));
  if (isRescuedColumn(field, name)) return schema;
  throw new RowforgeError('INVALID_OPTION', 'the table has a column of this name that cannot hold rescued data.', {
    path: field.name,
    advice: advise`To name another, ${set('rescuedDataColumn', `${name}_2`)}.`,
  });
}

/**
 * `contents` with what was `rescued` from its rows in the column `name`. An object that a row has there already stays, so
 * rows that were read from a table go back unchanged. Any other text there is rescued under that name.
 */
export function withRescuedValues(
  contents: Contents,
  rescued: readonly Rescued[],
  name: string,
  firstRow: number,
): { contents: Contents; misfits: Misfit[] } {
  const misfits = rescued.flatMap((found) => found.misfits);
  const { fields } = contents.schema;
  const own = fields.findIndex((field) => isRescuedColumn(field, name));
  if (own < 0 && rescued.every(({ rows }) => rows.size === 0)) return { contents, misfits };

  function textOf(row: number, carried: string | null): string | undefined {
    const members = new Map<string, string>();
    for (const { rows } of rescued) for (const [key, json] of rows.get(row) ?? []) addMember(members, key, json, name);
    if (carried !== null && isObjectText(carried)) {
      if (members.size === 0) return carried;
      for (const [key, value] of membersOf(carried.trim()))
        addMember(members, key as string, value.json() as string, name);
    } else if (carried !== null && !members.has(name)) {
      const json = JSON.stringify(carried);
      members.set(name, json);
      misfits.push({ row: firstRow + row, path: fieldPath('', name), json, isChanged: false });
    }
    return members.size > 0 ? objectText(members) : undefined;
  }

  let first = 0;
  // A key of that name which has only been null has a column of void, and gives way.
  const at = own >= 0 ? own : fields.findIndex((field) => field.name === name && field.dataType.kind === 'void');
  const placed = <Item>(items: readonly Item[], item: Item) => (at < 0 ? [...items, item] : items.with(at, item));
  const batches = contents.batches.map(({ length, columns }) => {
    const carried = (own < 0 ? [] : readValues(STRING, columns[own], 0, length, {})) as (string | null)[];
    const texts = Array.from({ length }, (_, row) => textOf(first + row, carried[row] ?? null));
    first += length;
    return { length, columns: placed(columns, stringColumn(texts)) };
  });
  const schema = new StructType(placed(fields, fields[own] ?? new StructField(name, STRING)));
  return { contents: { ...contents, schema, batches }, misfits };
}

function isObjectText(text: string): boolean {
  try {
    return text.trimStart()[0] === '{' && !!JSON.parse(text);
  } catch {
    return false;
  }
}

/** The keys are sorted, so that the text does not depend on the route that the row took. */
const objectText = (members: ReadonlyMap<string, string>): string =>
  `{${[...members].sort(([a], [b]) => (a < b ? -1 : 1)).map(([key, json]) => `${JSON.stringify(key)}:${json}`)}}`;

/** If the key is taken by a value that the new one cannot be laid over, the new one goes under `name`. */
function addMember(members: Map<string, string>, key: string, json: string, name: string): void {
  const taken = members.get(key);
  const merged = taken === undefined ? json : mergeJson(taken, json);
  if (merged !== undefined) members.set(key, merged);
  else if (key === name) members.set(key, `[${taken},${json}]`);
  else addMember(members, name, `{${JSON.stringify(key)}:${json}}`, name);
}

/** Two parts of one value as one, unless they differ. The texts are not parsed, since that would round their numbers. */
function mergeJson(a: string, b: string): string | undefined {
  if (a === b || b === 'null') return a;
  if (a === 'null') return b;
  if (a[0] !== b[0] || !'{['.includes(a[0])) return undefined;
  const members = new Map<string, string>();
  for (const text of [a, b]) {
    for (const [index, [key = `${index}`, value]] of membersOf(text).entries()) {
      const merged = mergeJson(members.get(key) ?? 'null', value.json() as string);
      if (merged === undefined) return undefined;
      members.set(key, merged);
    }
  }
  return a[0] === '{' ? objectText(members) : `[${[...members.values()]}]`;
}
