// The FlatBuffers of Arrow's Schema.fbs, Message.fbs and File.fbs, as they are written.
import { type ArrowField, type ArrowType, TypeId, Unit } from '../foreign.js';
import { FlatBuilder, LINK } from './flat-builder.js';
import { FIELD, FOOTER, HEADER, MESSAGE, RECORD_BATCH, SCHEMA } from './tables.js';

const VERSION_5 = 4;

export interface SchemaToWrite {
  readonly fields: readonly ArrowField[];
  readonly metadata?: ReadonlyMap<string, string>;
}

export function schemaMessage(schema: SchemaToWrite): Uint8Array {
  const out = new FlatBuilder();
  return message(out, HEADER.schema, schemaTable(out, schema), 0);
}

/** `nodes` has a length and a count of nulls for each array, and `buffers` a start and a length for each buffer. */
export function batchMessage(rows: number, nodes: number[], buffers: number[], bodyLength: number): Uint8Array {
  const out = new FlatBuilder();
  const batch = out.table(
    [RECORD_BATCH.length, 8, rows],
    [RECORD_BATCH.nodes, LINK, out.longs(nodes, 2)],
    [RECORD_BATCH.buffers, LINK, out.longs(buffers, 2)],
  );
  return message(out, HEADER.batch, batch, bodyLength);
}

/** `blocks` has for each batch its place in the file, the length of its message and that of its body. */
export function footer(schema: SchemaToWrite, blocks: readonly number[]): Uint8Array {
  const out = new FlatBuilder();
  const table = out.table(
    [FOOTER.schema, LINK, schemaTable(out, schema)],
    [FOOTER.version, 2, VERSION_5],
    [FOOTER.batch, LINK, out.longs(blocks, 3)],
    [FOOTER.dictionary, LINK, out.longs([], 3)],
  );
  return out.finish(table);
}

function message(out: FlatBuilder, headerType: number, header: number, bodyLength: number): Uint8Array {
  const table = out.table(
    [MESSAGE.version, 2, VERSION_5],
    [MESSAGE.header, LINK, header],
    [MESSAGE.headerType, 1, headerType],
    [MESSAGE.bodyLength, 8, bodyLength],
  );
  return out.finish(table);
}

function schemaTable(out: FlatBuilder, { fields, metadata }: SchemaToWrite): number {
  return out.table(
    [SCHEMA.fields, LINK, fieldTables(out, fields)],
    [SCHEMA.metadata, LINK, entryTables(out, metadata)],
  );
}

function fieldTables(out: FlatBuilder, fields: readonly ArrowField[]): number {
  const tables = fields.map(({ name, type, nullable, metadata }) => {
    const details = typeTable(out, type);
    const children = fieldTables(out, type.children ?? []);
    const entries = entryTables(out, metadata);
    return out.table(
      [FIELD.type, LINK, details],
      [FIELD.typeId, 1, type.typeId],
      [FIELD.children, LINK, children],
      [FIELD.nullable, 1, Number(nullable)],
      // Even an empty name is written, since Polars refuses a field that has none.
      [FIELD.name, LINK, out.string(name)],
      [FIELD.metadata, LINK, entries],
    );
  });
  return out.tables(tables);
}

function entryTables(out: FlatBuilder, metadata?: ReadonlyMap<string, string>): number {
  if (!metadata?.size) return 0;
  return out.tables(
    Array.from(metadata, ([key, value]) => out.table([0, LINK, out.string(key)], [1, LINK, out.string(value)])),
  );
}

function typeTable(out: FlatBuilder, type: ArrowType): number {
  const { bitWidth = 0, precision = 0, scale = 0, unit = 0, timezone } = type;
  switch (type.typeId) {
    case TypeId.Int:
      return out.table([0, 4, bitWidth], [1, 1, Number(type.isSigned)]);
    case TypeId.Float:
      return out.table([0, 2, precision]);
    case TypeId.Decimal:
      return out.table([1, 4, scale], [0, 4, precision], [2, 4, bitWidth, 128]);
    case TypeId.Date:
    case TypeId.Duration:
      return out.table([0, 2, unit, Unit.Milli]);
    case TypeId.Time:
      return out.table([0, 2, unit, Unit.Milli], [1, 4, bitWidth, 32]);
    case TypeId.Timestamp:
      return out.table([0, 2, unit], [1, LINK, timezone ? out.string(timezone) : 0]);
    default:
      return out.table();
  }
}
