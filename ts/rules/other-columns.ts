// The columns that a row has besides those in its lanes: its folders' keys, and those of its table, which are null.
import { type Batch, countFrom } from '../columns/column.js';
import { nullColumn } from '../columns/nulls.js';
import { isSet } from '../formats/arrow/bits.js';
import { take } from '../formats/arrow/take.js';
import type { PartitionColumns } from '../ingest/row-rules.js';
import { fieldPath, StructType } from '../types/index.js';
import { whole } from '../wasm/buffers.js';
import type { BatchFaults } from './faults.js';
import type { RowModel } from './model.js';

export class OtherColumns {
  partitions: PartitionColumns | undefined;
  /** The columns of the table that the rows are bound for, where their reading is not under its types. */
  table: StructType | undefined;
  #last: { readonly own: StructType; readonly table?: StructType; readonly all: StructType } | undefined;

  isPartition(name: string): boolean {
    return !!this.partitions?.fields.some((field) => field.name === name);
  }

  /** A batch and its schema, as checks and keys are to see them. */
  addTo(faults: BatchFaults, own: StructType, batch: Batch): [StructType, Batch] {
    const types = faults.tree.settings.table;
    const table = types && !types.hasSteps ? types.schema() : this.table;
    const keys = this.partitions?.fields ?? [];
    if (!table && keys.length === 0) return [own, batch];
    if (this.#last?.own !== own || this.#last.table !== table) {
      const names = new Set(own.fieldNames());
      const added = [...keys, ...(table?.fields ?? [])].filter(({ name }) => names.size < names.add(name).size);
      this.#last = { own, table, all: new StructType([...own.fields, ...added]) };
    }
    const { all } = this.#last;
    const columns = all.fields.map(
      ({ name, dataType }, at) =>
        batch.columns[at] ?? this.#keyColumn(faults, name) ?? nullColumn(dataType, batch.length),
    );
    return [all, { ...batch, columns }];
  }

  /** Under a shape, the folders' keys are fields like any other. A row that has no value of its own gets its folder's. */
  fillIn(faults: BatchFaults, { read }: RowModel, batch: Batch): Batch {
    if (!this.partitions) return batch;
    const { length } = batch;
    const columns = batch.columns.map((own, at) => {
      const { name, dataType, nullable } = read.fields[at];
      const key = own.nullCount > 0 && this.#keyColumn(faults, name);
      if (!key) return own;
      const isOwn = (row: number) => own.nullCount < length && isSet(own.validity, row);
      const rows = countFrom(0, length);
      if (key.nullCount > 0 && !nullable) {
        const path = fieldPath('', name);
        const describe = () => ({
          path,
          value: null,
          reason: "the field is NOT NULL, but the folder's value is null.",
        });
        const lacking = [...rows].filter((row) => !isOwn(row) && !faults.unread.has(row));
        faults.add({ code: 'FIELD_NOT_NULLABLE', path, field: name, rows: lacking, losesValue: true, describe });
      }
      return take(
        dataType,
        [whole(own), whole(key)],
        rows.map((row) => (isOwn(row) ? row : length + row)),
      );
    });
    return { length, columns };
  }

  #keyColumn(faults: BatchFaults, name: string) {
    return this.isPartition(name)
      ? this.partitions?.columnOf(name, faults.placeOf(0).file, faults.tree.rows)
      : undefined;
  }
}
