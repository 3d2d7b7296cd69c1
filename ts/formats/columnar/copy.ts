// Copies rows into one buffer, which another thread can be given whole.
import { valuesLayout } from '../../columns/atomic-types.js';
import type { Column, Values } from '../../columns/column.js';
import { type AnyType, childTypes, type StructType } from '../../types/index.js';
import { padded } from '../arrow/bits.js';
import type { BatchRange } from './groups.js';

/** Takes a view, and gives the same elements in their new place. */
type Place = <View extends Values>(view: View) => View;

/** The rows of `ranges` in the columns from `first` on, which `schema` describes. `spare` is used if it has room. */
export function copyRanges(
  schema: StructType,
  first: number,
  ranges: readonly BatchRange[],
  spare?: ArrayBuffer,
): { ranges: BatchRange[]; buffer: ArrayBuffer } {
  const types = childTypes(schema);
  const cutAll = (place: Place, rebases: boolean): BatchRange[] =>
    ranges.map(({ batch, start, end }) => {
      const from = start & ~7;
      const columns = batch.columns
        .slice(first, first + types.length)
        .map((column, at) => cut(types[at], column, from, end, place, rebases));
      return { batch: { length: end - from, columns }, start: start - from, end: end - from };
    });

  let size = 0;
  cutAll((view) => {
    size += padded(view.byteLength);
    return view;
  }, false);
  const buffer = spare && spare.byteLength >= size ? spare : new ArrayBuffer(size + (size >> 3));
  let used = 0;
  const copied = cutAll((view) => {
    const View = (view instanceof Uint8Array ? Uint8Array : view.constructor) as Uint8ArrayConstructor;
    const copy = new View(buffer, used, view.length);
    copy.set(view as Uint8Array);
    used += padded(view.byteLength);
    return copy as Values as typeof view;
  }, true);
  return { ranges: copied, buffer };
}

/**
 * Values `from` to `end` of a column. `from` is a multiple of 8, so no bits need shifting. `length` and `nullCount` stay
 * those of the whole column, for an encoder to take the same way with the copy.
 */
function cut(type: AnyType, column: Column, from: number, end: number, place: Place, rebases: boolean): Column {
  const bits = (bitmap: Uint8Array) => place(bitmap.subarray(from >> 3, Math.ceil(end / 8)));
  let { offsets, values } = column;
  let [innerFrom, innerEnd] = [from, end];
  if (offsets) {
    [innerFrom, innerEnd] = [offsets[from] & ~7, offsets[end]];
    offsets = place(offsets.subarray(from, end + 1));
    if (rebases && innerFrom > 0) for (let at = 0; at < offsets.length; at++) offsets[at] -= innerFrom;
  }
  if (values) {
    const width = offsets ? 1 : (valuesLayout(type)?.[1] ?? 1);
    values =
      type.kind === 'boolean'
        ? bits(values as Uint8Array)
        : place(values.subarray(innerFrom * width, innerEnd * width));
  }
  const types = childTypes(type);
  return {
    length: column.length,
    nullCount: column.nullCount,
    validity: column.validity && bits(column.validity),
    offsets,
    values,
    children: column.children.map((child, at) => cut(types[at], child, innerFrom, innerEnd, place, rebases)),
  };
}
