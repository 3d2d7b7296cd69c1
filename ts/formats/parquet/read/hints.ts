// Writers repeat their own schema in the footer. It tells an interval from a long, and carries the metadata of fields.

import { advise, IGNORE_WARNINGS } from '../../../advice.js';
import { type AnyType, DataType } from '../../../types/index.js';
import type { WarningKind } from '../../../warnings.js';
import { type ArrowField, METADATA_KEY, TypeId, Unit } from '../../arrow/foreign.js';
import type { ImportSettings } from '../../arrow/importer.js';
import { fieldsOfSchemaMessage } from '../../arrow/ipc/decoder.js';
import { typeMetadata } from '../../arrow/types.js';
import { ARROW_SCHEMA_KEY, SPARK_SCHEMA_KEY } from '../format.js';

const SCHEMA_HINT_IGNORED: WarningKind = { code: 'SCHEMA_HINT_IGNORED', options: [] };

type ReadHint = (text: string, settings: ImportSettings) => readonly ArrowField[];

const READERS: Readonly<Record<string, ReadHint>> = {
  [ARROW_SCHEMA_KEY](text, settings) {
    const binary = atob(text);
    const message = new Uint8Array(binary.length);
    for (let at = 0; at < binary.length; at++) message[at] = binary.charCodeAt(at);
    return fieldsOfSchemaMessage(message, settings);
  },
  // Spark 1.1 wrote `StructType(…)`, and had nothing to hint at.
  [SPARK_SCHEMA_KEY]: (text) =>
    text.startsWith('StructType(') ? [] : (sparkHint('', JSON.parse(text)).type.children ?? []),
};

/** The fields as the writer had them. A file is whole without them, so a hint that cannot be read is passed over. */
export function footerHintsOf(keys: ReadonlyMap<string, string>, settings: ImportSettings): readonly ArrowField[] {
  let unread: string | undefined;
  for (const [key, read] of Object.entries(READERS)) {
    const text = keys.get(key);
    try {
      if (text) return read(text, settings);
    } catch {
      unread ??= key;
    }
  }
  if (unread) {
    const reason = `the schema under ${unread} cannot be read. Parquet's own types are used, in which an interval is a plain integer.`;
    const advice = advise`If the types are right, add SCHEMA_HINT_IGNORED to ${IGNORE_WARNINGS}.`;
    settings.warnings.add(SCHEMA_HINT_IGNORED, reason, { file: settings.file, advice });
  }
  return [];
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
    const known = typeNamed(type);
    for (const [key, value] of known ? typeMetadata(known) : []) metadata.set(key, value);
    if (known?.kind === 'interval') return { ...field, type: { typeId: TypeId.Duration, unit: Unit.Micro } };
    return { ...field, type: { typeId: TypeId.Interval, label: type.startsWith('interval') ? type : undefined } };
  }
  const { fields, elementType, keyType, valueType } = type;
  const entries = keyType && valueType && { fields: [keyType, valueType].map((type) => ({ name, type })) };
  const only = elementType ?? entries;
  const children = only ? [sparkHint(name, only)] : fields?.map((f) => sparkHint(f.name, f.type, f.metadata));
  return { ...field, type: { typeId: TypeId.Struct, children } };
}

function typeNamed(name: string): AnyType | undefined {
  try {
    return DataType.fromJson(name);
  } catch {
    return undefined;
  }
}
