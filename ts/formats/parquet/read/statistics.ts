// The statistics of row groups, as columns of the types that the rows are read as. The code that converts rows converts them too.
import type { Bounds, Statistics } from '../../../columns/bounds.js';
import type { Column } from '../../../columns/column.js';
import { nullColumn } from '../../../columns/nulls.js';
import { formatsOf } from '../../../ingest/formats/parse.js';
import { widerNumber } from '../../../ingest/kinds.js';
import { ignore } from '../../../storage/pull.js';
import type { AnyType } from '../../../types/index.js';
import { castExactly } from '../../arrow/cast.js';
import { type ArrowArray, TypeId } from '../../arrow/foreign.js';
import { importColumn } from '../../arrow/import-column.js';
import type { Importer, ImportSettings } from '../../arrow/importer.js';
import { fieldAsRead } from '../../arrow/read-as.js';
import { importSchema } from '../../arrow/types.js';
import { returnParquetEngine, takeParquetEngine } from '../engine.js';
import { physicalWidthOf } from '../format.js';
import type { Leaf, ParquetField } from './fields.js';
import type { ParquetFooter } from './footer.js';
import { type StoredBounds, storedBoundsReader } from './stored-bounds.js';

/** Each row group is a run. Nothing is decoded until a field is asked for. */
export function statisticsOf(footer: ParquetFooter, importer: Importer, settings: ImportSettings): Statistics {
  const { rowGroups, parquetFields } = footer;
  const { length } = rowGroups;
  let storedBoundsOf: ReturnType<typeof storedBoundsReader> | undefined;
  return {
    length,
    of([name, ...inner], type) {
      if (name === settings.rescuedDataColumn || formatsOf(settings.formats)?.children?.has(name)) return undefined;
      const source = importer.sourceOf(name);
      if (source === undefined) return { value: nullColumn(type, length) };
      const found = inner.reduce(memberOf, parquetFields[source]);
      if (!found || found.field.type.children || found.field.type.label) return undefined;
      const [leaf] = found.leaves;
      storedBoundsOf ??= storedBoundsReader(footer);
      const stored = storedBoundsOf(leaf);
      const { isSameType, min, max } = rangesAs(type, leaf, stored, settings);
      // A value that does not fit another type may become null, and so may the struct that it is in.
      const keepsValues = isSameType && inner.length === 0;
      return {
        min,
        max,
        mayHaveNull: stored.map(({ nullCount }) => !keepsValues || (leaf.definition > 0 && nullCount !== 0n)),
        mayHaveValue: stored.map(({ nullCount, range }, at) => !!range || nullCount !== rowGroups[at].num_rows),
        mayHaveNaN: stored.map(({ mayHaveNaN }) => mayHaveNaN),
      };
    },
  };
}

/** The one field of a struct that has this name. */
function memberOf(parent: ParquetField | undefined, name: string): ParquetField | undefined {
  const members = parent?.field.type.typeId === TypeId.Struct ? parent.children : [];
  const named = members.filter(({ field }) => field.name === name);
  return named.length === 1 ? named[0] : undefined;
}

const isNumber = ({ kind }: AnyType): boolean => kind === 'decimal' || widerNumber(kind) !== undefined;

/** The minimums and the maximums as `type`. They are null unless the values keep their order on the way to it. */
function rangesAs(
  type: AnyType,
  leaf: Leaf,
  stored: readonly StoredBounds[],
  settings: ImportSettings,
): Pick<Bounds, 'min' | 'max'> & { readonly isSameType: boolean } {
  const unknown = nullColumn(type, stored.length);
  let isSameType = false;
  try {
    const field = fieldAsRead({ name: '', nullable: true, type: leaf.type }, type, settings);
    const [{ dataType: own }] = importSchema([field], settings).fields;
    isSameType = own.equals(type);
    const keepsOrder = isSameType ? field.type.readAs !== 'text' : isNumber(own) && isNumber(type);
    const columnOf = (side: 0 | 1): Column => {
      const array = arrayOf(
        leaf,
        stored.map(({ range }) => range?.[side]),
      );
      const column = importColumn(field.type, own, array, 0, stored.length, IMPORT_CONTEXT);
      return isSameType ? column : castExactly(column, own, type, '');
    };
    if (keepsOrder && stored.some(({ range }) => range)) return { isSameType, min: columnOf(0), max: columnOf(1) };
  } catch {
    // A bound need not be a value that can be read. If a row has such a value, reading that row reports it.
  }
  return { isSameType, min: unknown, max: unknown };
}

const IMPORT_CONTEXT = {
  path: '',
  countBytes: ignore,
  countEmpty: ignore,
  scratch: undefined,
  dictionaries: new WeakMap(),
  locate: () => ({ path: '' }),
};

/** Plain values of `leaf` as an array, with a null for each that is missing. */
function arrayOf(leaf: Leaf, values: readonly (Uint8Array | undefined)[]): ArrowArray {
  const { length } = values;
  const width = physicalWidthOf(leaf.element);
  const offsets = new Int32Array(length + 1);
  for (const [at, value] of values.entries()) offsets[at + 1] = offsets[at] + (width || (value?.length ?? 0));
  const bytes = new Uint8Array(offsets[length]);
  const nullBitmap = new Uint8Array(Math.ceil(length / 8));
  for (const [at, value] of values.entries()) {
    if (!value) continue;
    bytes.set(value, offsets[at]);
    nullBitmap[at >> 3] |= 1 << (at & 7);
  }
  const engine = takeParquetEngine();
  try {
    // A text may be cut inside a character. It is only compared, and byte by byte.
    const decoded = { count: length, width, offsets: width ? 0 : engine.copyIn(offsets), isUtf8: true };
    const buffers = leaf.buffers(engine, { ...decoded, bytes: engine.copyIn(bytes) }, (_, reason) => {
      throw new RangeError(reason);
    });
    return { ...buffers, length, nullBitmap, checkedAs: buffers.isChecked ? leaf.type.typeId : undefined };
  } finally {
    returnParquetEngine(engine);
  }
}
