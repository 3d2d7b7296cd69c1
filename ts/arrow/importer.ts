import type { Contents } from '../columns/contents.js';
import { RowforgeError } from '../errors.js';
import type { Settings } from '../options.js';
import { preview } from '../printable.js';
import { fieldPath, parseDataType, type SchemaInput, StructField, StructType } from '../types/index.js';
import { conform } from './conform.js';
import { expansionBudget } from './faults.js';
import type { ArrowArray, ArrowField } from './foreign.js';
import { importColumn } from './import-column.js';
import { importSchema } from './import-type.js';

export type ImportSettings = Settings & {
  readonly schema?: SchemaInput;
  readonly columns?: readonly string[];
  readonly nanosAsLong?: boolean;
  readonly file?: string;
};

/** Turns the batches of one source, in order, into checked columns under one schema. */
export interface Importer {
  readonly schema: StructType;
  /** Which of the source's fields are read. A batch may leave the others out. */
  readonly used: ReadonlySet<number>;
  next(length: number, arrays: readonly (ArrowArray | undefined)[]): Contents;
}

export function importerOf(fields: readonly ArrowField[], settings: ImportSettings): Importer {
  const { file, columns } = settings;
  const all = fields.map((field) => field.name);
  const chosen = columns ? columns.map((name) => indexOfColumn(all, name, file)) : [...all.keys()];
  const { declared, names } = readSchemaInput(settings);
  const matches = matchNames(
    chosen.map((index) => all[index]),
    declared?.fieldNames() ?? names,
    !!declared,
    settings,
  ).map((match) => chosen[match]);

  const used = matches.filter((index) => index !== undefined);
  const source = importSchema(
    used.map((index) => fields[index]),
    settings,
  );
  const types = new Map(used.map((index, at) => [index, source.fields[at].dataType]));
  const schema =
    declared ??
    new StructType(
      source.fields.map((f, at) => new StructField(names?.[at] ?? f.name, f.dataType, f.nullable, f.metadata)),
    );

  const shared = { file, spend: expansionBudget(settings, file), dictionaries: new WeakMap() };
  let rowCount = 0;
  function next(length: number, arrays: readonly (ArrowArray | undefined)[]): Contents {
    const firstRow = rowCount;
    rowCount += length;
    // Rows with no column behind them cost the source nothing.
    if (used.length === 0) shared.spend(length);
    const found = matches.map((index) => {
      const type = types.get(index);
      if (!type) return undefined;
      const path = fieldPath('', all[index]);
      const place = { ...shared, path, locate: (row: number) => ({ row: firstRow + row, path }) };
      return { type, column: importColumn(fields[index].type, type, arrays[index], 0, length, place) };
    });
    return conform(found, length, schema, settings, { file, firstRow });
  }
  return { schema, used: new Set(used), next };
}

export function indexOfColumn(all: readonly string[], name: string, file?: string): number {
  const index = all.indexOf(name);
  if (index >= 0 && index === all.lastIndexOf(name)) return index;
  const [code, count] = index < 0 ? ['UNRESOLVED_COLUMN', 'no'] : ['AMBIGUOUS_REFERENCE', 'more than one'];
  const advice = `The columns are ${all.slice(0, 50).join(', ')}.`;
  throw new RowforgeError(code, `there is ${count} column ${preview(name)}.`, { file, advice });
}

export function readSchemaInput(settings: ImportSettings): { declared?: StructType; names?: readonly string[] } {
  const { schema } = settings;
  if (!schema && schema !== '') return {};
  if (Array.isArray(schema)) return { names: schema };
  const type = typeof schema === 'string' ? parseDataType(schema, settings) : (schema as StructType);
  return { declared: type.kind === 'struct' ? type : new StructType([new StructField('value', type)]) };
}

/**
 * For each wanted name, its place in `found`, or -1. As with object rows, columns go by name, and by position only if
 * no name is there at all. A list of names never drops a column.
 */
export function matchNames(
  found: readonly string[],
  wanted: readonly string[] | undefined,
  isDeclared: boolean,
  { file, extraFields }: ImportSettings,
): number[] {
  const positions = [...found.keys()];
  if (!wanted) return positions;
  // The second field of a name meets the second column of that name.
  const unused: (string | undefined)[] = [...found];
  const matches = wanted.map((name) => {
    const index = unused.indexOf(name);
    if (index >= 0) unused[index] = undefined;
    return index;
  });
  const rest = positions.filter((index) => unused[index] !== undefined);
  const noneMatches = wanted.length > 0 && rest.length === found.length;
  if (noneMatches && (isDeclared ? wanted.length === found.length : wanted.length <= found.length)) return positions;
  if (noneMatches || (!isDeclared && matches.includes(-1))) {
    const reason = `the names ${wanted.join(', ')} do not match the columns ${found.join(', ')}.`;
    throw new RowforgeError('AXIS_LENGTH_MISMATCH', reason, { file });
  }
  if (isDeclared && rest.length > 0 && extraFields === 'error') {
    const path = fieldPath('', found[rest[0]]);
    throw new RowforgeError('UNEXPECTED_FIELD', 'the schema has no such field.', { file, path });
  }
  return isDeclared ? matches : [...matches, ...rest];
}

/** Parts that have one schema, as one. */
export function joinContents(schema: StructType, parts: readonly Contents[]): Contents {
  const count = parts.reduce((sum, { rejects }) => sum + rejects.count, 0);
  const samples = parts.flatMap(({ rejects }) => rejects.samples).slice(0, 1000);
  return { schema, batches: parts.flatMap(({ batches }) => batches), rejects: { count, samples } };
}
