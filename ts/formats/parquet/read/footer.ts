import { type FileMetaData, parquetMetadata } from 'hyparquet';
import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
import { RowforgeError } from '../../../errors.js';
import { type Account, parsedJsonBytes } from '../../../memory.js';
import type { RandomAccess } from '../../../storage/source.js';
import { check, decoding } from '../../arrow/faults.js';
import type { ImportSettings } from '../../arrow/importer.js';
import { emptyFile, MAX_SIGNATURE_BYTES, refuseOtherFormat } from '../../signatures.js';
import { MAGIC } from '../format.js';
import { MAX_HEADER_SIZE } from '../page-header.js';
import { measureStruct } from '../thrift.js';
import { type ParquetField, parquetFieldsOf } from './fields.js';
import { footerHintsOf } from './hints.js';
import type { LeafSettings } from './leaf-type.js';

/** `PARE`, which ends a file whose footer is encrypted. */
const ENCRYPTED_MAGIC = 0x45524150;

/** Before 1.2.9, parquet-mr left the header of a dictionary page out of its chunk's size (PARQUET-816). */
const OMITS_DICTIONARY_HEADER = /^parquet-mr($| version 1\.([01]\.|2\.[0-8]\b))/;

export interface ParquetFooter {
  readonly rowGroups: FileMetaData['row_groups'];
  readonly parquetFields: readonly ParquetField[];
  readonly keys: ReadonlyMap<string, string>;
  readonly rowCount: number;
  /** The program that wrote the file, by its own account. */
  readonly writer: string;
  /** The footer as it is stored. */
  readonly bytes: ArrayBuffer;
  /** Where the footer starts, and so where the last column must end. */
  readonly start: number;
  /** How many bytes a column chunk may have beyond the size that the footer gives it. */
  readonly chunkSlack: number;
}

/** `account` holds the memory that the footer takes. */
export async function readFooter(
  access: RandomAccess,
  settings: ImportSettings,
  account?: Account,
): Promise<ParquetFooter> {
  const { file } = settings;
  const size = access.byteLength;
  if (size === 0) throw emptyFile(file);
  const head = new DataView(await access.slice(0, Math.min(MAX_SIGNATURE_BYTES, size)));
  refuseOtherFormat(new Uint8Array(head.buffer), 'Parquet', file);
  const tail = new DataView(await access.slice(Math.max(size - 8, 0), size));
  const start = decoding({ file }, () => {
    if (size >= 12 && tail.getUint32(4, true) === ENCRYPTED_MAGIC) {
      throw new RowforgeError('UNSUPPORTED_FEATURE', 'the Parquet file is encrypted.', { file });
    }
    check(size >= 4 && head.getUint32(0, true) === MAGIC, 'it does not start with PAR1, as Parquet does');
    check(size >= 12 && tail.getUint32(4, true) === MAGIC, 'it does not end with PAR1');
    check(tail.getUint32(0, true) <= size - 12, 'the footer is larger than the file');
    return size - 8 - tail.getUint32(0, true);
  });
  account?.add(2 * (size - start));
  const bytes = await access.slice(start, size);

  return decoding({ file }, () => {
    // hyparquet allocates a list on the word of its length, so the footer is walked first.
    const parsedBytes = measureStruct(new Uint8Array(bytes));
    account?.add(parsedBytes);
    const metadata = parseMetadata(new Uint8Array(bytes));
    const rowGroups = metadata.row_groups;
    const keys = new Map(metadata.key_value_metadata?.map(({ key, value }) => [key ?? '', value ?? '']));
    for (const value of account ? keys.values() : []) account?.budget.check(parsedJsonBytes(value));
    const { parquetFields, leafCount } = parquetFieldsOf(metadata.schema, footerHintsOf(keys, settings), {
      ...settings,
      isJulian: julianValues(keys),
    });
    const rows = rowGroups.reduce((sum, group) => sum + group.num_rows, 0n);
    const isWhole = rowGroups.every((group) => group.num_rows >= 0n && group.columns.length === leafCount);
    // An early parquet-rs gave every file 0 rows.
    check(
      isWhole && (rows === metadata.num_rows || metadata.num_rows === 0n),
      'the row groups do not add up to the file',
    );
    const writer = metadata.created_by ?? '';
    return {
      rowGroups,
      parquetFields,
      keys,
      rowCount: Number(rows),
      writer,
      bytes,
      start,
      chunkSlack: OMITS_DICTIONARY_HEADER.test(writer) ? MAX_HEADER_SIZE : 0,
    };
  });
}

/** hyparquet drops U+FEFF from the start of a name, so a footer that holds one has its names decoded again. */
function parseMetadata(bytes: Uint8Array): FileMetaData {
  const metadata = parquetMetadata(bytes, { geoparquet: false });
  if (!hasByteOrderMark(bytes)) return metadata;
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  const decode = (text: Uint8Array) => text && decoder.decode(text);
  // The fields are numbered as in parquet.thrift.
  const raw = deserializeTCompactProtocol({ view: new DataView(bytes.buffer), offset: 0 });
  for (const [at, element] of metadata.schema.entries()) element.name = decode(raw.field_2[at].field_4);
  for (const [group, { columns }] of metadata.row_groups.entries()) {
    for (const [at, { meta_data: chunk }] of columns.entries()) {
      if (chunk) chunk.path_in_schema = raw.field_4[group].field_1[at].field_3.field_3.map(decode);
    }
  }
  for (const [at, entry] of metadata.key_value_metadata?.entries() ?? []) {
    [entry.key, entry.value] = [raw.field_5[at].field_1, raw.field_5[at].field_2].map(decode);
  }
  return metadata;
}

function hasByteOrderMark(bytes: Uint8Array): boolean {
  for (let at = bytes.indexOf(0xef); at >= 0; at = bytes.indexOf(0xef, at + 1)) {
    if (bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf) return true;
  }
  return false;
}

/** Which values a file's writer says that it counted in the Julian calendar. */
function julianValues(keys: ReadonlyMap<string, string>): LeafSettings['isJulian'] {
  const sparkVersion = keys.get('org.apache.spark.version') ?? '';
  const isLegacySpark = keys.has('org.apache.spark.legacyDateTime') || /^[12]\./.test(sparkVersion);
  return {
    int96: keys.has('org.apache.spark.legacyINT96') || /^([12]|3\.0)\./.test(sparkVersion),
    timestamps: isLegacySpark,
    // This key is Hive's.
    dates: isLegacySpark || keys.get('writer.date.proleptic') === 'false',
  };
}
