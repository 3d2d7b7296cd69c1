import { countClear, isSet } from '../bits.js';
import { type CountBytes, check, MAX_OFFSET } from '../faults.js';
import { type ArrowArray, type ArrowType, type Numbers, TypeId } from '../foreign.js';
import type { FlatTable } from './flatbuffer.js';
import type { IpcField } from './schema.js';
import { RECORD_BATCH } from './tables.js';

/** Expands one buffer to exactly `size` bytes. `codec` is 0 for an LZ4 frame and 1 for Zstandard. */
export type Decompress = (codec: number, bytes: Uint8Array, size: number) => Uint8Array;

export interface BatchContext {
  readonly dictionaries: ReadonlyMap<number, readonly ArrowArray[]>;
  readonly countBytes: CountBytes;
  readonly decompress?: Decompress;
  /** As they did before Arrow 1.0. */
  readonly unionsHaveValidity: boolean;
}

type NumbersClass = {
  new (buffer: ArrayBufferLike, start: number, length: number): Numbers;
  BYTES_PER_ELEMENT: number;
};

/** Views a record batch's body as one array per field. Those that `isUsed` rules out are stepped over. */
export function loadBatch(
  header: FlatTable,
  body: Uint8Array,
  fields: readonly IpcField[],
  { dictionaries, countBytes, decompress, unionsHaveValidity }: BatchContext,
  isUsed: (index: number) => boolean = () => true,
): { length: number; arrays: ArrowArray[] } {
  const nodes = header.longs(RECORD_BATCH.nodes, 2).reverse();
  const regions = header.longs(RECORD_BATCH.buffers, 2).reverse();
  const variadicCounts = header.longs(RECORD_BATCH.variadicCounts, 1).reverse();
  const codec = header.table(RECORD_BATCH.compression)?.byte(0);
  let isWanted = true;
  let bodyRead = 0;

  function next(numbers: number[], limit = MAX_OFFSET): number {
    const value = numbers.pop() ?? -1;
    check(value >= 0 && value <= limit, 'a batch does not match the schema or its body');
    return value;
  }

  function bytes(): Uint8Array {
    const start = next(regions, body.length);
    const stored = body.subarray(start, start + next(regions, body.length - start));
    // Buffers that overlap would let a small body be checked and copied any number of times.
    bodyRead += stored.length;
    check(bodyRead <= body.length, 'buffers overlap');
    if (!isWanted) return stored.subarray(0, 0);
    if (codec === undefined || stored.length === 0) return stored;
    const size = Number(new DataView(stored.buffer, stored.byteOffset, stored.length).getBigInt64(0, true));
    if (size === -1) return stored.subarray(8);
    check(size >= 0 && decompress, 'a buffer is compressed');
    countBytes(size);
    return decompress(codec, stored.subarray(8), size);
  }

  function numbers(Class: NumbersClass): Numbers {
    const stored = bytes();
    const aligned = stored.byteOffset % Class.BYTES_PER_ELEMENT ? new Uint8Array(stored) : stored;
    return new Class(aligned.buffer, aligned.byteOffset, Math.floor(aligned.length / Class.BYTES_PER_ELEMENT));
  }

  function load({ type, children, encoding, isDenseUnion }: IpcField): ArrowArray {
    const length = next(nodes);
    const nullCount = next(nodes, length);
    const { typeId } = encoding?.indices ?? type;
    if (typeId === TypeId.Null) return { length };
    if (typeId === TypeId.RunEndEncoded) {
      const [ends, values] = children.map(load);
      return isWanted ? expandRuns(length, ends, values, countBytes) : { length };
    }
    // A union has type numbers where other types have validity. It is only ever stepped over.
    const nullBitmap = bytes();
    if (isWanted && nullCount > 0) {
      const isWhole = nullBitmap.length * 8 >= length && countClear(nullBitmap, length) === nullCount;
      check(isWhole, 'a bitmap does not match its count of nulls');
    }
    const array = { length, nullCount, nullBitmap };
    if (encoding) {
      const dictionary = { data: dictionaries.get(encoding.id) ?? [] };
      return { ...array, values: numbers(valuesClass(encoding.indices)), dictionary };
    }
    const isLarge = typeId === TypeId.LargeListView || (typeId >= TypeId.LargeBinary && typeId <= TypeId.LargeList);
    const offsets = () => numbers(isLarge ? BigInt64Array : Int32Array);
    switch (typeId) {
      case TypeId.Binary:
      case TypeId.LargeBinary:
      case TypeId.Utf8:
      case TypeId.LargeUtf8:
        return { ...array, valueOffsets: offsets(), values: bytes() };
      case TypeId.BinaryView:
      case TypeId.Utf8View: {
        const values = bytes();
        return {
          ...array,
          values,
          variadicBuffers: Array.from({ length: next(variadicCounts, regions.length) }, bytes),
        };
      }
      case TypeId.List:
      case TypeId.LargeList:
      case TypeId.Map:
        return { ...array, valueOffsets: offsets(), children: children.map(load) };
      case TypeId.ListView:
      case TypeId.LargeListView: {
        const parts = [offsets(), offsets(), load(children[0])] as const;
        return isWanted ? expandListViews(array, ...parts, countBytes) : array;
      }
      case TypeId.Struct:
      case TypeId.FixedSizeList:
      case TypeId.Union:
        if (typeId === TypeId.Union && unionsHaveValidity) bytes();
        if (isDenseUnion) offsets();
        return { ...array, children: children.map(load) };
      default:
        return { ...array, values: numbers(valuesClass(type)) };
    }
  }

  const length = next([header.long(RECORD_BATCH.length)]);
  const arrays = fields.map((field, index) => {
    isWanted = isUsed(index);
    return load(field);
  });
  check(nodes.length + regions.length === 0, 'a batch has more buffers than the schema');
  check(
    arrays.every((array) => array.length === length),
    'the columns of a batch differ in length',
  );
  return { length, arrays };
}

function valuesClass({ typeId, bitWidth, isSigned = true }: ArrowType): NumbersClass {
  if (!bitWidth) return Uint8Array;
  if (typeId === TypeId.Decimal) return Uint32Array;
  if (typeId === TypeId.Float) return [Uint16Array, Float32Array, Float64Array][Math.log2(bitWidth) - 4];
  const classes = isSigned
    ? [Int8Array, Int16Array, Int32Array, BigInt64Array]
    : [Uint8Array, Uint16Array, Uint32Array, BigUint64Array];
  return classes[Math.log2(bitWidth) - 3];
}

/** Runs, as a dictionary whose indices are the run numbers. */
function expandRuns(length: number, ends: ArrowArray, values: ArrowArray, countBytes: CountBytes): ArrowArray {
  countBytes(length * 4);
  const indices = new Int32Array(length);
  for (let run = 0, start = 0; start < length; run++) {
    const end = run < ends.length ? Number(ends.values?.[run]) : 0;
    check(end > start, 'runs do not cover their column');
    indices.fill(run, start, end);
    start = end;
  }
  return { length, values: indices, dictionary: { data: [values] } };
}

/** List views, as plain lists whose elements are indices into the child. */
function expandListViews(
  array: ArrowArray,
  starts: Numbers,
  sizes: Numbers,
  child: ArrowArray,
  countBytes: CountBytes,
): ArrowArray {
  const { length, nullCount, nullBitmap } = array;
  check(starts.length >= length && sizes.length >= length, 'a buffer is too short for its column');
  const valueOffsets = new Int32Array(length + 1);
  let total = 0;
  for (let i = 0; i < length; i++) {
    const [start, size] = [Number(starts[i]), isSet(nullCount ? nullBitmap : null, i) ? Number(sizes[i]) : 0];
    check(size === 0 || (size > 0 && start >= 0 && start + size <= child.length), 'a view points outside its child');
    total += size;
    valueOffsets[i + 1] = total;
  }
  countBytes(total * 4);
  const values = new Int32Array(total);
  for (let i = 0; i < length; i++) {
    for (let at = valueOffsets[i], from = Number(starts[i]); at < valueOffsets[i + 1]; ) values[at++] = from++;
  }
  return { ...array, valueOffsets, children: [{ length: total, values, dictionary: { data: [child] } }] };
}
