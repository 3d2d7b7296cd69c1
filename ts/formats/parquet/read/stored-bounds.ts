// Which of the statistics in a footer can be trusted, by the rules of parquet.thrift and the known faults of writers.
import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
import { TypeId } from '../../arrow/foreign.js';
import { physicalWidthOf } from '../format.js';
import type { Leaf } from './fields.js';
import type { ParquetFooter } from './footer.js';

/** What a footer says of one column chunk. */
export interface StoredBounds {
  /** In the plain encoding, without the length of a byte array. */
  readonly range?: readonly [min: Uint8Array, max: Uint8Array];
  readonly nullCount?: bigint;
  readonly mayHaveNaN: boolean;
}

/** parquet.thrift's `Statistics`, by the numbers of its fields. */
interface ThriftStatistics {
  /** The deprecated `max` and `min`. */
  readonly field_1?: unknown;
  readonly field_2?: unknown;
  /** `null_count` */
  readonly field_3?: unknown;
  /** `max_value` and `min_value` */
  readonly field_5?: unknown;
  readonly field_6?: unknown;
  /** `nan_count` */
  readonly field_9?: unknown;
}

/** Gives the bounds of a leaf in each row group. hyparquet's own are rounded, so the footer is parsed again. */
export function storedBoundsReader({ bytes, writer }: ParquetFooter): (leaf: Leaf) => StoredBounds[] {
  const { field_4: groups, field_7: columnOrders } = deserializeTCompactProtocol({
    view: new DataView(bytes),
    offset: 0,
  });
  return (leaf) => {
    const order = orderOf(leaf, writer);
    const isFloat = leaf.type.typeId === TypeId.Float;
    // The deprecated fields are in the order of signed numbers, or of signed bytes. So may the others be, if no order is named.
    const isSigned = order === 'signed' || (order === 'float' && leaf.element.type !== 'FIXED_LEN_BYTE_ARRAY');
    const named = columnOrders?.[leaf.index];
    // TYPE_ORDER, or IEEE_754_TOTAL_ORDER.
    const isOrderKnown = named ? !!(named.field_1 || (isFloat && named.field_2)) : isSigned;

    function rangeOf(min: unknown, max: unknown): StoredBounds['range'] {
      // A minimum above the maximum shows that the writer compared in another order. This also rules out NaN.
      return order && isValueOf(leaf, min) && isValueOf(leaf, max) && isInOrder(order, min, max)
        ? [min, max]
        : undefined;
    }
    return groups.map((group: typeof groups): StoredBounds => {
      const given: ThriftStatistics = group.field_1[leaf.index].field_3?.field_12 ?? {};
      const range =
        (isOrderKnown ? rangeOf(given.field_6, given.field_5) : undefined) ??
        (isSigned ? rangeOf(given.field_2, given.field_1) : undefined);
      // Our own writer gives no bounds to a chunk that has a NaN.
      const lacksNaN = given.field_9 === 0n || (writer === 'rowforge' && !!range);
      const nullCount = typeof given.field_3 === 'bigint' ? given.field_3 : undefined;
      return { range, nullCount, mayHaveNaN: isFloat && !lacksNaN };
    });
  };
}

/** How the stored bytes of two values compare. Numbers have their low byte first, and a `decimal` its high byte. */
type Order = 'signed' | 'unsigned' | 'float' | 'decimal' | 'bytes';

/** Before Arrow 4, parquet-cpp compared the bytes of decimals as if each had a sign (PARQUET-1655). */
const MISORDERS_DECIMALS = /^parquet-cpp version/;

const ORDERED_BYTES = new Set([undefined, 'STRING', 'UTF8', 'ENUM', 'JSON', 'BSON', 'UUID']);

/** Nothing for a type without an order, such as INT96, an interval or a geometry. */
function orderOf({ element, type }: Leaf, writer: string): Order | undefined {
  const { type: physical, logical_type: logical, converted_type: converted } = element;
  // hyparquet gives no name to a logical type that is newer than itself.
  if (physical === 'INT96' || (logical && !logical.type)) return undefined;
  if (type.typeId === TypeId.Float) return 'float';
  if (!physical?.endsWith('BYTE_ARRAY')) return type.isSigned === false ? 'unsigned' : 'signed';
  const annotation = logical?.type ?? converted;
  if (annotation === 'DECIMAL') return MISORDERS_DECIMALS.test(writer) ? undefined : 'decimal';
  // Polars' integers of 128 bits have no annotation.
  return ORDERED_BYTES.has(annotation) && type.typeId !== TypeId.Decimal ? 'bytes' : undefined;
}

/** A row group without bounds takes as much room among those that have them, so a small footer could ask for much memory. */
const MAX_FIXED_WIDTH = 64;

function isValueOf({ element, type }: Leaf, bytes: unknown): bytes is Uint8Array {
  if (!(bytes instanceof Uint8Array)) return false;
  if (element.type === 'BOOLEAN') return bytes.length === 1 && bytes[0] <= 1;
  if (element.type !== 'BYTE_ARRAY')
    return bytes.length === physicalWidthOf(element) && bytes.length <= MAX_FIXED_WIDTH;
  return type.typeId !== TypeId.Decimal || (bytes.length > 0 && bytes.length <= 16);
}

function isInOrder(order: Order, min: Uint8Array, max: Uint8Array): boolean {
  if (order !== 'bytes') return numberOf(order, min) <= numberOf(order, max);
  const at = min.findIndex((byte, index) => byte !== max[index]);
  return at < 0 || min[at] < max[at];
}

/** By the bytes of a float, the bits of its infinity. Any more are a NaN. */
const INFINITY_BITS: Readonly<Record<number, bigint>> = { 2: 0x7c00n, 4: 0x7f800000n, 8: 0x7ffn << 52n };

/** A number that sorts as the value does. */
function numberOf(order: Order, bytes: Uint8Array): bigint | number {
  const append = (high: bigint, byte: number) => (high << 8n) | BigInt(byte);
  const bits = order === 'decimal' ? bytes.reduce(append, 0n) : bytes.reduceRight(append, 0n);
  if (order === 'unsigned') return bits;
  const signed = BigInt.asIntN(8 * bytes.length, bits);
  if (order !== 'float') return signed;
  const magnitude = BigInt.asUintN(8 * bytes.length - 1, bits);
  return magnitude > INFINITY_BITS[bytes.length] ? NaN : signed < 0n ? -magnitude : magnitude;
}
