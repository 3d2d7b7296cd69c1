import { lengthOf, type Slice } from '../../../wasm/buffers.js';
import type { Address } from '../../../wasm/kernels.js';
import type { ParquetEngine } from '../engine.js';
import { physicalWidthOf } from '../format.js';
import { loadBits, loadOffsets, loadValues } from './load.js';
import type { FieldNode } from './schema.js';

/** Values of a leaf, end to end, in their physical type. A byte array is a span: its address and its length. */
export interface LeafValues {
  readonly at: Address;
  readonly count: number;
}

export const SPAN_SIZE = 8;

/** What the kernels need to know of a leaf's physical type. */
export interface PhysicalLayout {
  /** The bytes of one value, or of its span. */
  readonly width: number;
  readonly isBoolean: boolean;
  readonly isFloat: boolean;
  readonly isSpan: boolean;
  /** The bytes in which PLAIN gives the length of a span. */
  readonly prefixSize: number;
}

export function physicalLayoutOf({ element }: FieldNode): PhysicalLayout {
  const { type } = element;
  const isSpan = type === 'BYTE_ARRAY' || type === 'FIXED_LEN_BYTE_ARRAY';
  return {
    width: isSpan ? SPAN_SIZE : physicalWidthOf(element),
    isBoolean: type === 'BOOLEAN',
    isFloat: type === 'FLOAT' || type === 'DOUBLE',
    isSpan,
    prefixSize: type === 'BYTE_ARRAY' ? 4 : 0,
  };
}

/** Every value of `ranges`, null or not. */
export function physicalValues(engine: ParquetEngine, { type, element }: FieldNode, ranges: readonly Slice[]): Address {
  const { kernels } = engine;
  const length = lengthOf(ranges);
  const width = physicalWidthOf(element);
  const converted = (size: number, convert: (out: Address) => void) => {
    const out = engine.allocate(length * size);
    convert(out);
    return out;
  };
  switch (type.kind) {
    case 'boolean': {
      const bits = loadBits(engine, ranges, (column) => column.values as Uint8Array);
      return converted(width, (out) => kernels.unpackBits(bits, length, out));
    }
    case 'byte':
    case 'short': {
      const narrowWidth = type.kind === 'byte' ? 1 : 2;
      const narrow = loadValues(engine, ranges, narrowWidth);
      return converted(width, (out) => kernels.widenIntegers(narrow, length, narrowWidth, out));
    }
    case 'decimal': {
      const values = loadValues(engine, ranges, 16);
      kernels.narrowDecimals(values, length, width);
      return width < 16 ? values : converted(SPAN_SIZE, (out) => kernels.fixedSpans(values, length, width, out));
    }
    case 'time': {
      const values = loadValues(engine, ranges, width);
      const { logical_type: logical } = element;
      // Only what lies under a null can be finer than the type.
      if (logical?.type === 'TIME' && logical.unit === 'MICROS') kernels.convertToMicros(values, length, true, values);
      return values;
    }
    case 'string':
    case 'binary': {
      const { offsets, inner } = loadOffsets(engine, ranges);
      const bytes = loadValues(engine, inner, 1);
      return converted(SPAN_SIZE, (out) => kernels.offsetSpans(offsets, length, bytes, out));
    }
    default:
      return loadValues(engine, ranges, width);
  }
}

/** The bytes that values take in the PLAIN encoding. */
export function plainSize({ kernels }: ParquetEngine, physical: PhysicalLayout, { at, count }: LeafValues): number {
  if (physical.isBoolean) return Math.ceil(count / 8);
  return physical.isSpan ? kernels.measureSpans(at, count) + count * physical.prefixSize : count * physical.width;
}

/** `size` is what `plainSize` gave. */
export function encodePlain(
  engine: ParquetEngine,
  physical: PhysicalLayout,
  { at, count }: LeafValues,
  size: number,
  out: Address,
): void {
  if (physical.isBoolean) engine.kernels.packLevels(at, count, 1, out);
  else if (physical.isSpan) engine.kernels.encodeSpans(at, count, physical.prefixSize, size, out);
  else engine.move(at, size, out);
}
