// One schema for files that each carry their own.

import { advise, offer } from '../../advice.js';
import { RowforgeError } from '../../errors.js';
import { type Difference, describeDifferences, differences } from '../../types/differences.js';
import { type AnyType, childTypes, fieldPath, type StructField, type StructType } from '../../types/index.js';
import { byName } from '../../types/reconcile.js';
import { commonSchema, widerType } from './merge.js';

/** One of the schemas among a table's files, with the first file that has it. */
export interface FileSchema {
  readonly file?: string;
  readonly schema: StructType;
}

/** Takes in the schemas of files. They may differ in order, nullability and `void`, and with `mergeSchema` as in a union. */
export class TableSchema {
  readonly #mergeSchema: boolean;
  readonly #seen = new Map<string, FileSchema>();
  #merged: StructType;

  constructor(first: FileSchema, mergeSchema: boolean) {
    this.#mergeSchema = mergeSchema;
    this.#merged = first.schema;
    this.#seen.set(first.schema.json(), first);
  }

  get merged(): StructType {
    return this.#merged;
  }

  /** Whether another file could change `merged`, and not only fit it or be refused. */
  get isOpen(): boolean {
    return this.#mergeSchema || mayLoosen(this.#merged);
  }

  add(next: FileSchema): void {
    const key = next.schema.json();
    if (this.#seen.has(key)) return;
    // The merged schema tells whether there is a conflict, and the earlier files tell with which of them.
    if (this.#conflicts(next.schema, this.#merged).length > 0) {
      for (const earlier of this.#seen.values()) this.#refuseConflicts(next, earlier);
      this.#refuseConflicts(next, { file: 'the earlier files', schema: this.#merged });
    }
    refuseOtherGeometry(next, { file: 'the earlier files', schema: this.#merged });
    this.#merged = commonSchema(this.#merged, next.schema);
    this.#seen.set(key, next);
  }

  #conflicts(schema: StructType, other: StructType): Difference[] {
    return differences(other, schema)
      .map(({ path, left, right }) => ({ path, left: right, right: left }))
      .filter((difference) => !(this.#mergeSchema && canMerge(difference)));
  }

  #refuseConflicts({ file, schema }: FileSchema, earlier: FileSchema): void {
    const found = this.#conflicts(schema, earlier.schema);
    if (found.length === 0) return;
    const advice = found.every(canMerge)
      ? advise`${offer('set mergeSchema', 'mergeSchema', true, { hasVerb: true })} to read the columns of every file, or declare a schema that they all fit.`
      : 'Declare a schema that every file fits.';
    const reason = describeDifferences(found, 'here', `in ${earlier.file}`);
    throw new RowforgeError('CANNOT_MERGE_TYPE', reason, { file, path: found[0].path, advice });
  }
}

const canMerge = ({ left, right }: Difference): boolean => !left || !right || !!widerType(left, right);

/** Whether the type has a `void` or a NOT NULL at any depth. */
function mayLoosen(type: AnyType): boolean {
  const forbidsNull =
    (type.kind === 'struct' && type.fields.some(({ nullable }) => !nullable)) ||
    (type.kind === 'array' && !type.containsNull) ||
    (type.kind === 'map' && !type.valueContainsNull);
  return type.kind === 'void' || forbidsNull || childTypes(type).some(mayLoosen);
}

const geoColumnText = ({ metadata }: StructField) => JSON.stringify(Object(metadata.geo).column);

/** Coordinates of two systems cannot share a column. */
export function refuseOtherGeometry({ file, schema }: FileSchema, earlier: FileSchema): void {
  for (const [at, index] of byName(schema, earlier.schema).entries()) {
    const fields = [schema.fields[at], earlier.schema.fields[index]];
    if (index < 0 || fields.some(({ dataType }) => dataType.kind === 'void')) continue;
    if (geoColumnText(fields[0]) === geoColumnText(fields[1])) continue;
    const reason = `its GeoParquet metadata, such as its coordinate system, is not that of ${earlier.file}.`;
    const path = fieldPath('', fields[0].name);
    throw new RowforgeError('CANNOT_MERGE_TYPE', reason, { file, path, advice: 'Keep the files apart.' });
  }
}
