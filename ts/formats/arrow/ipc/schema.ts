import { RowforgeError } from '../../../errors.js';
import { type Limits, limitExceeded } from '../../../limits.js';
import { check } from '../faults.js';
import { type ArrowField, type ArrowType, TypeId, Unit } from '../foreign.js';
import type { FlatTable } from './flatbuffer.js';
import { FIELD, SCHEMA } from './tables.js';

/** A field as Schema.fbs describes it, which says what buffers a batch holds for it. */
export interface IpcField {
  readonly type: ArrowType;
  readonly children: readonly IpcField[];
  readonly isDenseUnion: boolean;
  readonly encoding?: { readonly id: number; readonly indices: ArrowType };
  /** The field as the importer sees it. Run ends and list views look like dictionaries there, as `loadBatch` makes them. */
  readonly field: ArrowField;
}

export interface IpcSchema {
  readonly fields: readonly IpcField[];
  readonly metadata: ReadonlyMap<string, string>;
}

const CHILD_COUNTS: Readonly<Record<number, number>> = {
  [TypeId.List]: 1,
  [TypeId.LargeList]: 1,
  [TypeId.FixedSizeList]: 1,
  [TypeId.ListView]: 1,
  [TypeId.LargeListView]: 1,
  [TypeId.Map]: 1,
  [TypeId.RunEndEncoded]: 2,
};

export function readIpcSchema(schema: FlatTable, limits: Limits, file?: string): IpcSchema {
  if (schema.short(SCHEMA.endianness)) {
    throw new RowforgeError('UNSUPPORTED_FEATURE', 'the Arrow data is big-endian.', { file });
  }
  // A level of a map is two levels of fields here. The importer applies the limit itself.
  const deepest = 2 * limits.maxDepth + 2;

  function readField(table: FlatTable, depth: number): IpcField {
    if (depth > deepest) throw limitExceeded('maxDepth', limits, { file });
    const typeId = table.byte(FIELD.typeId);
    const details = table.table(FIELD.type);
    const children = table.tables(FIELD.children).map((child) => readField(child, depth + 1));
    const isVariadic = typeId === TypeId.Struct || typeId === TypeId.Union;
    check(details && (isVariadic || children.length === (CHILD_COUNTS[typeId] ?? 0)), 'a type is malformed');
    const entries = children[0]?.field.type;
    check(
      typeId !== TypeId.Map || (entries.typeId === TypeId.Struct && entries.children?.length === 2),
      'a map is malformed',
    );
    const type = readType(typeId, details);

    const dictionary = table.table(FIELD.dictionary);
    const indexType = dictionary?.table(1);
    const encoding = dictionary && {
      id: dictionary.long(0),
      indices: indexType ? readType(TypeId.Int, indexType) : INT32,
    };
    check(!encoding || encoding.indices.typeId === TypeId.Int, 'the indices of a dictionary are too wide');
    const values = importable(type, isVariadic || children.length ? children.map((child) => child.field) : undefined);
    const field: ArrowField = {
      name: table.string(FIELD.name),
      nullable: table.byte(FIELD.nullable) !== 0,
      type: encoding ? dictionaryOf(values) : values,
      metadata: metadataOf(table.tables(FIELD.metadata)),
    };
    return { type, children, isDenseUnion: typeId === TypeId.Union && details.short(0) === 1, encoding, field };
  }

  const fields = schema.tables(SCHEMA.fields).map((table) => readField(table, 1));
  return { fields, metadata: metadataOf(schema.tables(SCHEMA.metadata)) };
}

/** Writers put any bytes in a value, though the format says text. Those that we read are JSON or ASCII. */
const metadataOf = (entries: readonly FlatTable[]) =>
  new Map(
    entries.map((entry) => [entry.string(0), new TextDecoder('utf-8', { ignoreBOM: true }).decode(entry.bytes(1))]),
  );

const INT32: ArrowType = { typeId: TypeId.Int, bitWidth: 32, isSigned: true };

const dictionaryOf = (dictionary: ArrowType): ArrowType => ({ typeId: TypeId.Dictionary, dictionary });

function importable(type: ArrowType, children: ArrowField[] | undefined): ArrowType {
  if (!children) return type;
  if (type.typeId === TypeId.RunEndEncoded) return dictionaryOf(children[1].type);
  if (type.typeId !== TypeId.ListView && type.typeId !== TypeId.LargeListView) return { ...type, children };
  return { typeId: TypeId.List, children: [{ ...children[0], type: dictionaryOf(children[0].type) }] };
}

/** The parameters of a type. Every fixed-width type gets its `bitWidth`. */
function readType(typeId: number, table: FlatTable): ArrowType {
  const among = (value: number, ...choices: number[]) => {
    check(choices.includes(value), 'a type has an impossible width or unit');
    return value;
  };
  const unit = (absent: number) => among(table.short(0, absent), 0, 1, 2, 3);
  switch (typeId) {
    case TypeId.Int: {
      const isSigned = table.byte(1) !== 0;
      // Polars has integers of 128 bits, which Arrow does not. They are laid out as its decimals are.
      if (table.int(0) === 128) return { typeId: TypeId.Decimal, precision: 38, scale: 0, bitWidth: 128, isSigned };
      return { typeId, bitWidth: among(table.int(0), 8, 16, 32, 64), isSigned };
    }
    case TypeId.Float:
      return { typeId, precision: among(table.short(0), 0, 1, 2), bitWidth: 16 << table.short(0) };
    case TypeId.Decimal:
      return {
        typeId,
        precision: table.int(0),
        scale: table.int(1),
        bitWidth: among(table.int(2, 128), 32, 64, 128, 256),
      };
    case TypeId.Date:
      return { typeId, unit: among(unit(1), 0, 1), bitWidth: 32 << unit(1) };
    case TypeId.Time:
      return { typeId, unit: unit(Unit.Milli), bitWidth: unit(Unit.Milli) < Unit.Micro ? 32 : 64 };
    case TypeId.Timestamp:
      return { typeId, unit: unit(Unit.Second), timezone: table.string(1), bitWidth: 64 };
    case TypeId.Duration:
      return { typeId, unit: unit(Unit.Milli), bitWidth: 64 };
    case TypeId.FixedSizeBinary:
    case TypeId.FixedSizeList:
      check(table.int(0) >= 0, 'a type has a negative size');
      return { typeId, [typeId === TypeId.FixedSizeList ? 'listSize' : 'byteWidth']: table.int(0) };
    default:
      check(typeId > 0 && typeId <= TypeId.LargeListView, `there is no Arrow type number ${typeId}`);
      return { typeId };
  }
}
