import { type FileMetaData, parquetMetadata } from 'hyparquet';
import { check, decoding } from '../../../arrow/faults.js';
import { type ArrowField, INTERVAL_KEY, METADATA_KEY, TypeId, Unit } from '../../../arrow/foreign.js';
import type { ImportSettings } from '../../../arrow/importer.js';
import { fieldsOfSchemaMessage } from '../../../arrow/ipc/decoder.js';
import { RowforgeError } from '../../../errors.js';
import type { RandomAccess } from '../../source.js';
import { ARROW_SCHEMA_KEY, MAGIC, SPARK_SCHEMA_KEY } from '../format.js';
import { type Shape, shapesOf } from './shape.js';

/** `PARE`, which ends a file whose footer is encrypted. */
const ENCRYPTED_MAGIC = 0x45524150;

export interface Footer {
  readonly rowGroups: FileMetaData['row_groups'];
  readonly shapes: readonly Shape[];
  /** Where the footer starts, and so where the last column must end. */
  readonly start: number;
}

export async function readFooter(access: RandomAccess, settings: ImportSettings): Promise<Footer> {
  const { file } = settings;
  const size = access.byteLength;
  const head = new DataView(await access.slice(0, 4));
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
  const bytes = await access.slice(start, size);

  return decoding({ file }, () => {
    const metadata = parquetMetadata(new Uint8Array(bytes), { geoparquet: false });
    const rowGroups = metadata.row_groups;
    const keys = new Map(metadata.key_value_metadata?.map(({ key, value }) => [key, value ?? '']));
    const isJulian =
      keys.has('org.apache.spark.legacyDateTime') || /^[12]\./.test(keys.get('org.apache.spark.version') ?? '');
    const { shapes, leafCount } = shapesOf(metadata.schema, hintsOf(keys, settings), { ...settings, isJulian });
    const rows = rowGroups.reduce((sum, group) => sum + group.num_rows, 0n);
    const isWhole = rowGroups.every((group) => group.num_rows >= 0n && group.columns.length === leafCount);
    check(isWhole && rows === metadata.num_rows, 'the row groups do not add up to the file');
    return { rowGroups, shapes, start };
  });
}

/** The fields as the writer had them. They tell an interval from a long, and carry the metadata of fields. */
function hintsOf(keys: ReadonlyMap<string, string>, settings: ImportSettings): readonly ArrowField[] {
  const [arrow, spark] = [keys.get(ARROW_SCHEMA_KEY), keys.get(SPARK_SCHEMA_KEY)];
  if (arrow) {
    const message = Uint8Array.from(atob(arrow), (character) => character.charCodeAt(0));
    return fieldsOfSchemaMessage(message, settings);
  }
  return spark?.startsWith('{') ? (sparkHint('', JSON.parse(spark)).type.children ?? []) : [];
}

/** Spark's JSON form of a type. `DataType.fromJson` would refuse the whole for one type that we lack. */
type SparkType =
  | string
  | {
      readonly fields?: readonly { name: string; type: SparkType; metadata?: object }[];
      readonly elementType?: SparkType;
      readonly keyType?: SparkType;
      readonly valueType?: SparkType;
    };

function sparkHint(name: string, type: SparkType, fieldMetadata: object = {}): ArrowField {
  const metadata = new Map([[METADATA_KEY, JSON.stringify(fieldMetadata)]]);
  const field = { name, nullable: true, metadata };
  if (typeof type === 'string') {
    if (!/^interval (day|hour|minute|second)/.test(type)) {
      return { ...field, type: { typeId: TypeId.Interval, label: type.startsWith('interval') ? type : undefined } };
    }
    metadata.set(INTERVAL_KEY, type);
    return { ...field, type: { typeId: TypeId.Duration, unit: Unit.Micro } };
  }
  const { fields, elementType, keyType, valueType } = type;
  const entries = keyType && valueType && { fields: [keyType, valueType].map((type) => ({ name, type })) };
  const only = elementType ?? entries;
  const children = only ? [sparkHint(name, only)] : fields?.map((f) => sparkHint(f.name, f.type, f.metadata));
  return { ...field, type: { typeId: TypeId.Struct, children } };
}
