import { advise, IGNORE_WARNINGS } from '../../advice.js';
import type { Contents } from '../../columns/contents.js';
import { NO_REJECTS, RowforgeError } from '../../errors.js';
import { withoutRescued, withRescued } from '../../ingest/rescue/column.js';
import { listed, preview } from '../../printable.js';
import { hintsOf } from '../../types/hints.js';
import { fieldPath, StructField, StructType } from '../../types/index.js';
import { misspelt } from '../../types/nearest.js';
import type { WarningKind } from '../../warnings.js';
import { castOf, withHintsAndRescue } from './cast.js';
import { emptyValueCounter, expansionCounter } from './faults.js';
import { type ArrowArray, type ArrowField, EXTENSION_KEY, type TableInfo, TypeId } from './foreign.js';
import { importColumn, takesNoBytes } from './import-column.js';
import { type ColumnSelection, type MatchSettings, matchNames, readSchemaInput } from './match.js';
import { rangeIndexOf } from './range-index.js';
import { fieldAsRead, type NanosSettings } from './read-as.js';
import { importSchema } from './types.js';

export { joinContents } from '../../columns/join.js';
export { matchNames, readSchemaInput };

export type ImportSettings = MatchSettings &
  NanosSettings &
  ColumnSelection & { readonly onMetadata?: (metadata: TableInfo['metadata']) => void };

/** Turns the batches of one source, in order, into checked columns under one schema. */
export interface Importer {
  readonly schema: StructType;
  /** Which of the source's fields are read. A batch may leave the others out. */
  readonly used: ReadonlySet<number>;
  /** The index of the source's field that fills a column, if any does. */
  sourceOf(name: string): number | undefined;
  /** `firstRow` is needed only after rows that were skipped. */
  next(length: number, arrays: readonly (ArrowArray | undefined)[], firstRow?: number): Contents;
  /** Follows the last batch of a source that did not give its length. */
  end(): void;
}

export function importerOf(stored: readonly ArrowField[], table: TableInfo, settings: ImportSettings): Importer {
  const { file, columns } = settings;
  settings.onMetadata?.(table.metadata);
  const range = rangeIndexOf(
    stored.map((field) => field.name),
    table,
    settings,
  );
  const fields = range ? [...stored, range.field] : [...stored];
  const all = fields.map((field) => field.name);
  const mayLackColumns = settings.mergeSchema && settings.isOneOfMany;
  const present = columns?.filter((name) => !mayLackColumns || placesOf(all).has(name));
  const chosen = present ? present.map((name) => indexOfColumn(all, name, file)) : [...all.keys()];
  const { rescuedDataColumn } = settings;
  const { declared: whole, names } = readSchemaInput(settings);
  const declared = whole && withoutRescued(whole, rescuedDataColumn);
  const matches = matchNames(
    chosen.map((index) => all[index]),
    declared?.fieldNames() ?? names,
    !!declared,
    settings,
  ).map((match) => chosen[match]);

  const matched = new Set(matches);
  const extras = rescuedDataColumn === undefined ? [] : chosen.filter((index) => !matched.has(index));
  const used = [...matches.filter((index) => index !== undefined), ...extras];
  for (const [at, index] of matches.entries()) {
    if (index === undefined) continue;
    const wanted = declared?.fields[at] ?? hintsOf(settings)?.fields?.get(all[index])?.field;
    fields[index] = fieldAsRead(fields[index], wanted?.dataType, settings);
  }
  const usedFields = used.map((index) => fields[index]);
  const source = importSchema(usedFields, settings);
  warnOfDroppedMetadata(usedFields, table, settings);
  const types = new Map(used.map((index, at) => [index, source.fields[at].dataType]));
  const schema =
    declared ??
    new StructType(
      source.fields.map((f, at) => new StructField(names?.[at] ?? f.name, f.dataType, f.nullable, f.metadata)),
    );

  const cast = castOf(
    matches.map((index) => types.get(index)),
    schema,
    settings,
    source.fields.slice(used.length - extras.length),
  );
  const complete = (contents: Contents, firstRow: number): Contents => {
    if (!whole) return withHintsAndRescue(contents, settings, firstRow);
    return rescuedDataColumn === undefined ? contents : withRescued(contents, rescuedDataColumn, whole);
  };
  const result = complete({ schema, batches: [], rejects: NO_REJECTS }, 0).schema;

  const { budget } = settings;
  const shared = {
    file,
    scratch: budget?.scratch,
    countBytes: expansionCounter(settings, file, budget?.scratch),
    countEmpty: emptyValueCounter(settings, file, budget?.rows),
    dictionaries: new WeakMap(),
  };
  const hasEmptyRows = stored.every(({ type }) => takesNoBytes(type));
  let rowCount = 0;
  function next(length: number, arrays: readonly (ArrowArray | undefined)[], firstRow = rowCount): Contents {
    rowCount += length;
    // Rows with no column behind them cost the source nothing.
    if (hasEmptyRows) shared.countEmpty(length);
    else if (used.length === 0) shared.countBytes(length);
    const found = [...matches, ...extras].map((index) => {
      const type = types.get(index);
      if (!type) return undefined;
      const path = fieldPath('', all[index]);
      const context = { ...shared, path, locate: (row: number) => ({ row: firstRow + row, path }) };
      if (index === stored.length) shared.countBytes(8 * length);
      const array = index < stored.length ? arrays[index] : range?.slice(firstRow, length);
      return importColumn(fields[index].type, type, array, 0, length, context);
    });
    return { ...complete(cast(found, length, firstRow), firstRow), schema: result };
  }
  const end = () => (types.has(stored.length) ? range?.checkLength(rowCount) : undefined);
  const sourceOf = (name: string) => matches[schema.fieldNames().indexOf(name)];
  return { schema: result, used: new Set(used.filter((index) => index < stored.length)), sourceOf, next, end };
}

const places = new WeakMap<readonly string[], ReadonlyMap<string, number>>();
const REPEATED = Infinity;

/** The index of each name. It is kept, so that finding every column of a wide table takes linear time. */
function placesOf(all: readonly string[]): ReadonlyMap<string, number> {
  const known = places.get(all);
  if (known) return known;
  const found = new Map<string, number>();
  for (const [index, name] of all.entries()) found.set(name, found.has(name) ? REPEATED : index);
  places.set(all, found);
  return found;
}

/** The index of the one column that has this name. `all` must not change between calls. */
export function indexOfColumn(all: readonly string[], name: string, file?: string): number {
  const index = placesOf(all).get(name) ?? -1;
  if (index >= 0 && index !== REPEATED) return index;
  const [code, count] = index < 0 ? ['UNRESOLVED_COLUMN', 'no'] : ['AMBIGUOUS_REFERENCE', 'more than one'];
  const guess = index < 0 ? misspelt(name, all) : undefined;
  const advice = `${guess === undefined ? '' : `Did you mean ${preview(guess)}? `}The columns are ${listed(all)}.`;
  throw new RowforgeError(code, `there is ${count} column ${preview(name)}.`, { file, advice });
}

const METADATA_DROPPED: WarningKind = { code: 'METADATA_DROPPED', options: [] };

/** Keys that are read, or with which a writer only describes itself or repeats the schema. */
const ROUTINE_KEYS = new RegExp(
  [
    '^(pandas|r|huggingface|content_defined_chunking|writer\\.(model\\.name|time\\.zone|date\\.proleptic|zone\\..*))$',
    '^(rowforge::|SPARK::|ARROW:(schema|extension:)|PARQUET:|_PL_|POLARS\\.)',
    '^(org\\.apache\\.spark|com\\.databricks|parquet|avro|thrift|iceberg|drill|pig)\\.',
  ].join('|'),
);

/** Extension types whose storage type says all. */
const PLAIN_EXTENSIONS = ['arrow.json', 'arrow.uuid'];

/** A frame has no place for the key-value metadata of other tools, so its loss is a warning. */
function warnOfDroppedMetadata(
  fields: readonly ArrowField[],
  table: TableInfo,
  { warnings, file }: MatchSettings,
): void {
  function visit(metadata: TableInfo['metadata'], path?: string): void {
    const extension = metadata?.get(EXTENSION_KEY);
    const shown = [...(metadata?.keys() ?? [])].filter((key) => !ROUTINE_KEYS.test(key)).map(preview);
    if (extension && !PLAIN_EXTENSIONS.includes(extension)) shown.push(`extension type ${preview(extension)}`);
    if (shown.length === 0) return;
    const reason = `the metadata ${listed(shown)} is not kept, so a file written from these rows will lack it.`;
    warnings.add(METADATA_DROPPED, reason, {
      file,
      path,
      count: shown.length,
      advice: advise`If the values are enough, accept this with ${IGNORE_WARNINGS}.`,
    });
  }
  function visitField({ metadata, type }: ArrowField, path: string): void {
    visit(metadata, path);
    const { typeId, children } = type.dictionary ?? type;
    for (const child of children ?? [])
      visitField(child, typeId === TypeId.Struct ? fieldPath(path, child.name) : `${path}[]`);
  }
  visit(table.metadata);
  for (const field of fields) visitField(field, fieldPath('', field.name));
}
