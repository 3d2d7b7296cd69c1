// Which field each column of a CSV file goes to. It is settled once for a file, before any thread reads a row.
import {
  type Advice,
  advise,
  IGNORE_WARNINGS,
  joinAdvice,
  mention,
  option,
  set,
  setAll,
  theOption,
} from '../../advice.js';
import { type FaultDetails, RowforgeError } from '../../errors.js';
import type { SchemaPlan } from '../../ingest/lanes/fixed-tree.js';
import {
  EXTRA_FIELD_ADVICE,
  looseName,
  matchByName,
  RESCUE,
  warnOfIgnoredFields,
  warnOfMissingColumns,
  warnOfPositions,
} from '../../ingest/names.js';
import type { RowRules } from '../../ingest/row-rules.js';
import type { ReadSettings } from '../../ingest/settings.js';
import { placeOfCorrupt } from '../../ingest/verify/corrupt-record.js';
import { listed, preview } from '../../printable.js';
import type { StructType } from '../../types/index.js';
import type { WarningKind } from '../../warnings.js';
import type { CsvFile } from './csv-file.js';

const COLUMN_RENAMED: WarningKind = { code: 'COLUMN_RENAMED', options: ['schema'] };

const CLOSED_ADVICE = advise`The schema allows no others. To leave them out all the same, ${set('extraFields', 'ignore')}.`;

type Header = NonNullable<CsvFile['header']>;

/** The files, with `fieldIndexes` where a header meets a declared schema by name, and otherwise with common `names`. */
export async function* matchColumns(
  files: AsyncIterable<CsvFile>,
  plan: SchemaPlan | string[],
  settings: ReadSettings,
): AsyncGenerator<CsvFile> {
  let known: string[] | undefined;
  let first: CsvFile | undefined;
  for await (const given of files) {
    const file = withFieldNames(given, settings);
    const { header } = file;
    if (!header) yield file;
    else if (Array.isArray(plan)) {
      // A list of names that the header has, in any letter case, orders the columns instead of renaming them.
      known ??= plan.length === 0 || matchByName(file.names, plan).includes(-1) ? [] : [...plan];
      yield { ...file, names: commonNames(file, header, known, settings) };
    } else if (plan.wrapped && !file.names.includes('value')) yield file;
    else {
      const corrupt = placeOfCorrupt(plan.schema, settings);
      const wanted = plan.schema.fieldNames().filter((_, field) => field !== corrupt);
      const matched = { ...file, fieldIndexes: matchHeader(file, header, plan.schema, settings) };
      first ??= matched;
      if (!settings.named.includes('byPosition')) checkSameOrder(first, matched);
      if (!matched.fieldIndexes) warnOfPositions(settings, file.names, wanted, { file: file.name, line: header.line });
      yield matched;
    }
  }
}

function withFieldNames(file: CsvFile, { rules }: ReadSettings): CsvFile {
  const { header } = file;
  if (!header) return file;
  const cells = rules?.rename(header.cells) ?? header.cells;
  const names = file.names.map((name, at) => (cells[at] === header.cells[at] ? name : cells[at]));
  return { ...file, names, header: { ...header, cells }, headings: header.cells };
}

/** A file's names, spelled as in the files before it. New ones are added to `known`. */
function commonNames(file: CsvFile, header: Header, known: string[], { warnings }: ReadSettings): readonly string[] {
  const { cells, line } = header;
  const { names: own } = file;
  const names = known.length > 0 ? matchByName(known, own).map((match, at) => known[match] ?? own[at]) : own;
  const seen = new Set(known);
  for (const name of names) if (!seen.has(name)) known.push(name);
  if (names.some((name, at) => name !== cells[at])) {
    const changes = names.flatMap((name, at) =>
      name === cells[at] ? [] : `${preview(cells[at])} as ${preview(name)}`,
    );
    const reason = `names that are padded, empty, repeated or in another file's letter case change: ${listed(changes)}.`;
    const advice = adviseOnNames(header, names);
    warnings.add(COLUMN_RENAMED, reason, { file: file.name, line, count: changes.length, advice });
  }
  return names;
}

function adviseOnNames({ cells, usedWidth }: Header, names: readonly string[]): Advice {
  const named = cells.slice(0, usedWidth);
  const isSpaced = named.length > 1 && named.slice(1).every((cell) => cell[0] === ' ');
  const options = {
    ...(isSpaced && { ignoreLeadingWhiteSpace: true }),
    ...(named.length < cells.length && { trailingSep: true }),
  };
  if (named.every((cell, at) => (isSpaced ? cell.trimStart() : cell) === names[at])) {
    const spaces = isSpaced && 'the space after each separator, in the cells too';
    const dropped = [spaces, options.trailingSep && 'the empty columns at the end'].filter(Boolean).join(', and ');
    return advise`To drop ${dropped}, ${setAll(`Drop ${dropped}`, options)}.`;
  }
  const remedy = { label: 'Name the columns', options: { schema: names } };
  const theseNames = mention({ text: 'these names', option: 'schema', remedy, isPart: true });
  const isTitle = cells.length > 1 && cells.slice(1).every((cell) => !cell.trim());
  return joinAdvice(
    advise`List this code in ${IGNORE_WARNINGS}, or give ${theseNames} or others as ${theOption('schema')}.`,
    isTitle && advise`If the line is a title, pass over it with ${option('skipRows')}.`,
  );
}

/** For each column, its field in `schema`, or -1. Undefined if the columns must go by position. */
function matchHeader(
  { name: file, names, firstLine = 1 }: CsvFile,
  { cells, line }: Header,
  schema: StructType,
  settings: ReadSettings,
): number[] | undefined {
  const { warnings, rules } = settings;
  const isClosed = rules?.isClosed;
  const { extraFields, rescuedDataColumn } = isClosed
    ? { extraFields: 'error', rescuedDataColumn: undefined }
    : settings;
  const wanted = schema.fieldNames();
  // A schema may call a column what the header does, or by the name that was made up for it, such as `_c0`.
  const columns = matchByName(cells, wanted);
  const taken = new Set(columns);
  const indexes = names.map(() => -1);
  for (const [field, column] of matchByName(names, wanted).entries()) {
    if (columns[field] < 0 && !taken.has(column)) columns[field] = column;
    if (columns[field] >= 0) indexes[columns[field]] = field;
  }
  const corrupt = placeOfCorrupt(schema, settings);
  const missing = wanted.filter((name, field) => columns[field] < 0 && field !== corrupt && !rules?.isOptional(name));
  const extra = names.filter((_, column) => indexes[column] < 0);

  // Where extra columns are rescued, a header has drifted rather than been renamed, unless no name is left.
  const hasDrifted = rescuedDataColumn !== undefined && missing.length < wanted.length;
  if (missing.length > 0 && extra.length > 0 && !hasDrifted) {
    const moved = wanted.find((_, field) => columns[field] >= 0 && columns[field] !== field);
    if (moved === undefined && rules && !settings.byPosition)
      throw unmatchedNames(missing, extra, rules, { file, line });
    if (moved === undefined) return undefined;
    const reason = `the header has only some of the schema's names, and ${preview(moved)} is in another place.`;
    const skipHeader = setAll('Match columns by position', { header: false, skipRows: firstLine - 1 });
    const advice = joinAdvice(
      `The header is ${listed(names)}. It lacks ${listed(missing.map(preview))}.`,
      rules ? adviseOnAliases(missing, extra, rules) : advise`To match by name and keep the other columns, ${RESCUE}.`,
      names.length === wanted.length && advise`To match by position, ${skipHeader}.`,
    );
    throw new RowforgeError('AMBIGUOUS_COLUMN_NAMES', reason, { file, advice });
  }
  if (extra.length > 0 && rescuedDataColumn === undefined) {
    if (extraFields === 'error') {
      const details = { file, path: extra[0], advice: isClosed ? CLOSED_ADVICE : EXTRA_FIELD_ADVICE };
      throw new RowforgeError('UNEXPECTED_FIELD', 'the schema has no such column.', details);
    }
    warnOfIgnoredFields(warnings, '', extra, wanted, { file, line }, schema);
  }
  warnOfMissingColumns(warnings, missing, { file, line });
  return indexes;
}

function unmatchedNames(
  missing: readonly string[],
  extra: readonly string[],
  rules: RowRules,
  place: FaultDetails,
): RowforgeError {
  const reason = `the header lacks ${listed(missing.map(preview))}, and the schema lacks ${listed(extra.map(preview))}.`;
  const advice = joinAdvice(
    adviseOnAliases(missing, extra, rules),
    advise`To match by position, ${set('byPosition', true)}.`,
  );
  return new RowforgeError('AMBIGUOUS_COLUMN_NAMES', reason, { ...place, advice });
}

/** It is a remedy only where one column is left for one field. */
function adviseOnAliases(missing: readonly string[], extra: readonly string[], { aliases }: RowRules): Advice {
  if (missing.length > 1 || extra.length > 1)
    return advise`If a column has another name than its field, list that in ${option('aliases')}.`;
  const all = { ...Object.fromEntries(aliases), [missing[0]]: [...(aliases.get(missing[0]) ?? []), ...extra] };
  return advise`If ${preview(extra[0])} is ${preview(missing[0])}, ${set('aliases', all)}.`;
}

/** Positions mean the same in two files only if their headers are the same. */
function checkSameOrder(first: CsvFile, file: CsvFile): void {
  if (first.fieldIndexes && file.fieldIndexes) return;
  const [ours, theirs] = [file, first].map(({ names }) => JSON.stringify(names.map(looseName)));
  if (ours === theirs) return;
  const reason = `the header differs from that of ${first.name}, and one of them lacks the schema's names.`;
  const advice = advise`The header is ${listed(file.names)}. If every file has the schema's order, ${set('byPosition', true)}.`;
  throw new RowforgeError('AMBIGUOUS_COLUMN_NAMES', reason, { file: file.name, advice });
}
