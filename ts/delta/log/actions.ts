// The actions of Delta's PROTOCOL.md, as its JSON has them.
import { RowforgeError } from '../../errors.js';

type TextMap = Readonly<Record<string, string | null>>;

export interface Protocol {
  readonly minReaderVersion: number;
  readonly minWriterVersion: number;
  readonly readerFeatures?: readonly string[] | null;
  readonly writerFeatures?: readonly string[] | null;
}

export interface Metadata {
  readonly id: string;
  readonly name?: string | null;
  readonly description?: string | null;
  readonly format: { readonly provider: string; readonly options?: TextMap | null };
  readonly schemaString: string;
  readonly partitionColumns: readonly string[];
  readonly createdTime?: number | null;
  readonly configuration?: TextMap | null;
}

/** What a reader needs to know of a data file. `path` is a URI, relative to the table. */
export interface DataFile {
  readonly path: string;
  readonly partitionValues?: TextMap | null;
  readonly size: number;
}

export interface Add extends DataFile {
  readonly modificationTime: number;
  readonly dataChange: boolean;
  readonly stats?: string | null;
  readonly tags?: TextMap | null;
}

export interface Remove extends Partial<DataFile> {
  readonly path: string;
  readonly deletionTimestamp?: number | null;
  readonly dataChange: boolean;
  readonly extendedFileMetadata?: boolean | null;
}

export interface Transaction {
  readonly appId: string;
  readonly version: number | bigint;
  readonly lastUpdated?: number | null;
}

/** One line of a commit, or one row of a checkpoint. It has one of these. */
export interface Action {
  readonly protocol?: Protocol | null;
  readonly metaData?: Metadata | null;
  readonly add?: Add | null;
  readonly remove?: Remove | null;
  readonly txn?: Transaction | null;
  readonly commitInfo?: { readonly operationParameters?: Readonly<Record<string, unknown>> | null } | null;
}

export function corruptLog(reason: string, file: string, line?: number): RowforgeError {
  return new RowforgeError('DELTA_CORRUPT_LOG', reason, { file, line });
}

const isText = (value: unknown): boolean => typeof value === 'string';
const isTexts = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const isTextMap = (value: unknown): boolean =>
  typeof value === 'object' && Object.values(value ?? {}).every((item) => isText(item ?? ''));

const IS_VALID: { readonly [Name in keyof Action]-?: (action: NonNullable<Action[Name]>) => boolean } = {
  protocol: ({ minReaderVersion, minWriterVersion, readerFeatures, writerFeatures }) =>
    [minReaderVersion, minWriterVersion].every(Number.isInteger) &&
    isTexts(readerFeatures ?? []) &&
    isTexts(writerFeatures ?? []),
  // Only the metadata in force must be whole: Delta Live Tables starts a log with one that has no schema.
  metaData: (metadata) => typeof metadata === 'object',
  add: ({ path, size, partitionValues }) =>
    isText(path) && Number.isInteger(size) && isTextMap(partitionValues ?? null),
  remove: ({ path }) => isText(path),
  commitInfo: () => true,
  txn: ({ appId, version }) => isText(appId) && (Number.isInteger(version) || typeof version === 'bigint'),
};
const NAMES = Object.keys(IS_VALID) as (keyof Action)[];

const malformed = (name: keyof Action, file: string, line?: number): RowforgeError =>
  corruptLog(`the ${name} action lacks a field, or has one of the wrong type.`, file, line);

export function checkMetadata({ schemaString, partitionColumns, configuration }: Metadata, table: string): void {
  const isValid = isText(schemaString) && isTexts(partitionColumns) && isTextMap(configuration ?? null);
  if (!isValid) throw malformed('metaData', table);
}

/** The parts of `record` that we know, checked. The protocol has readers ignore the rest. */
export function actionsIn(record: Action, file: string, line?: number): Action[] {
  return NAMES.filter((name) => record[name]).map((name) => {
    if (IS_VALID[name](record[name] as never)) return { [name]: record[name] };
    throw malformed(name, file, line);
  });
}

export function parseCommit(bytes: Uint8Array, file: string): Action[] {
  const text = new TextDecoder().decode(bytes);
  if (!text.trim()) throw corruptLog('the commit is empty.', file);
  return text
    .split('\n')
    .flatMap((line, index) => (line.trim() ? actionsIn(parseLine(line, file, index + 1), file, index + 1) : []));
}

function parseLine(text: string, file: string, line: number): Action {
  let record: Action;
  try {
    record = JSON.parse(text);
  } catch {
    throw corruptLog('the line is not JSON.', file, line);
  }
  if (typeof record !== 'object' || !record) throw corruptLog('the line is not a JSON object.', file, line);
  // An application may count with all 64 bits, which JSON.parse rounds.
  const digits = record.txn && /[{,]\s*"version"\s*:\s*(-?\d{16,})/.exec(text)?.[1];
  return digits ? { txn: { ...(record.txn as Transaction), version: BigInt(digits) } } : record;
}

/** The action that takes a file out of the table. */
export function removalOf({ path, partitionValues, size }: DataFile, dataChange: boolean): Action {
  const file = { path, partitionValues: partitionValues ?? {}, size };
  return { remove: { ...file, deletionTimestamp: Date.now(), dataChange, extendedFileMetadata: true } };
}
