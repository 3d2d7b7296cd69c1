import type { Column } from '../../../columns/column.js';
import { sliceColumn } from '../../../columns/slice.js';
import { RULES } from '../../../ingest/kinds.js';
import type { Lane } from '../../../ingest/lanes/lane.js';
import type { LaneTree } from '../../../ingest/lanes/tree.js';
import { type AnyType, childTypes, type StructType } from '../../../types/index.js';
import { Fault, isNested, Kind, Target } from '../../../wasm/abi.js';
import type { Address } from '../../../wasm/kernels.js';
import { Gatherer } from '../../objects/gatherer.js';
import { exactValues, withoutAbsentKeys } from './values.js';

/** Copies the buffers of one batch's columns into WASM memory, where assembly/columns makes lanes of them. */
export class ColumnLoader {
  /** Whether a null may have had elements or entries under it. */
  leftGaps = false;
  readonly #tree: LaneTree;
  /** Children come before their parents. */
  readonly #bitmaps: [lane: Address, count: number, validity: Address][] = [];

  constructor(tree: LaneTree) {
    this.#tree = tree;
  }

  /** `lane` has room for the whole of `column`. The fields of a struct are the lane's, in order, and then any extra. */
  load(lane: Lane, type: AnyType, column: Column): void {
    const { kernels } = lane.engine;
    const { length, values } = column;
    const source = RULES[type.kind].target;
    const hasChildren = isNested(source) || isNested(lane.target);
    if (length === 0) return;
    lane.format?.expectColumnOf(source);
    // To a table, bytes are not text, as they are not in a row.
    const isBytesAsText = source === Target.Binary && lane.target === Target.String && !!lane.binding;
    if (isBytesAsText || (hasChildren && source !== lane.target && source !== Target.Void)) {
      this.#gather(lane, type, column);
      return;
    }
    const validity =
      column.nullCount > 0 && column.validity ? this.#lend(column.validity, 0, Math.ceil(length / 8)) : 0;
    if (type.kind === 'struct') this.#loadFields(lane, type, column);
    else if (isNested(source)) this.#loadChildren(lane, type, column);
    else if (column.offsets) this.#loadBytes(lane, source, column);
    else {
      const scale = type.kind === 'decimal' ? type.scale : 0;
      const count = source === Target.Boolean ? Math.ceil(length / 8) : source === Target.Decimal ? 4 * length : length;
      kernels.loadValues(
        lane.address,
        length,
        source,
        lane.target,
        validity,
        values ? this.#lend(values, 0, count) : 0,
        scale,
      );
    }
    if (validity) this.#bitmaps.push([lane.address, length, validity]);
    if (validity && hasChildren) this.leftGaps = true;
  }

  tagAll(lane: Lane, count: number, kind: Kind): void {
    lane.engine.bytes.fill(kind, lane.tags, lane.tags + count);
  }

  /** Puts the nulls into the sealed lanes, and takes back the faults in whatever lay under them. */
  applyNulls(): void {
    const tree = this.#tree;
    const tags = tree.sourceFaults.map(({ lane, index }) => lane.tag(index));
    for (const bitmap of this.#bitmaps) tree.engine.kernels.applyValidity(...bitmap);
    tree.sourceFaults = tree.sourceFaults.filter(({ lane, index }, at) => lane.tag(index) === tags[at]);
  }

  #lend(array: NonNullable<Column['values']>, start: number, end: number): Address {
    const { buffer, byteOffset, byteLength } = array.subarray(start, end);
    return this.#tree.engine.lend(new Uint8Array(buffer, byteOffset, byteLength));
  }

  #loadFields(lane: Lane, { fields }: StructType, { length, children }: Column): void {
    this.tagAll(lane, length, Kind.Struct);
    for (const [at, field] of lane.columns.entries()) this.load(field, fields[at].dataType, children[at]);
    for (let at = lane.columns.length; at < fields.length; at++)
      this.refuseExtra(lane, fields[at].name, fields[at].dataType, children[at]);
  }

  /** Refuses each value of a column that the struct in `lane` has no field for. A null is not worth rescuing. */
  refuseExtra(lane: Lane, key: string, type: AnyType, column: Column): void {
    const skipsNulls = this.#tree.settings.rescuedDataColumn !== undefined;
    for (const [index, value] of exactValues(type, column, 0, column.length).entries()) {
      if (value !== null || !skipsNulls)
        this.#tree.sourceFaults.push({ lane, index, fault: Fault.ExtraField, key, value });
    }
  }

  #loadChildren(lane: Lane, type: AnyType, { length, children, ...column }: Column): void {
    const offsets = column.offsets as Int32Array;
    const isMap = type.kind === 'map';
    const inner = (isMap ? lane.entries : lane.elements) as Lane;
    lane.engine.kernels.loadSpans(
      lane.address,
      length,
      isMap ? Kind.Map : Kind.List,
      this.#lend(offsets, 0, length + 1),
      0,
    );
    inner.length = offsets[length] - offsets[0];
    inner.reserve(inner.length);
    if (isMap) this.tagAll(inner, inner.length, Kind.Struct);
    for (const [at, child] of childTypes(type).entries()) {
      this.load(lane.columns[at], child, sliceColumn(child, children[at], offsets[0], offsets[length]));
    }
  }

  #loadBytes(lane: Lane, source: Target, column: Column): void {
    const { kernels } = lane.engine;
    const { length } = column;
    const offsets = column.offsets as Int32Array;
    const bytes = this.#lend(column.values as Uint8Array, offsets[0], offsets[length]);
    // Older writers do not mark text as text.
    const isUnmarkedText = source === Target.Binary && lane.target === Target.String;
    const kind = source === Target.String || isUnmarkedText ? Kind.String : Kind.Binary;
    kernels.loadSpans(lane.address, length, kind, this.#lend(offsets, 0, length + 1), bytes);
    if (!isUnmarkedText) return;
    const next = (from: number) => kernels.findInvalidText(lane.address, from, length);
    for (let index = next(0); index < length; index = next(index + 1)) {
      const value = new Uint8Array((column.values as Uint8Array).subarray(offsets[index], offsets[index + 1]));
      const reason = 'the bytes are not UTF-8. Declare the field as binary.';
      this.#tree.sourceFaults.push({ lane, index, fault: Fault.WrongKind, value, reason });
    }
  }

  /** A change of shape, such as a struct that is declared as a map, follows the rules for objects. */
  #gather(lane: Lane, type: AnyType, column: Column): void {
    const gatherer = new Gatherer(this.#tree);
    for (const [index, value] of exactValues(type, column, 0, column.length).entries())
      gatherer.put(lane, index, lane.binding ? withoutAbsentKeys(value, lane.type) : value);
  }
}
