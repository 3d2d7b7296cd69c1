// The option `aliases`: other names of the fields of a row.
import { isObject } from '../argument.js';
import { RowforgeError } from '../errors.js';
import { membersOf } from '../formats/json/source-value.js';
import { looseName, matchByName } from '../ingest/names.js';
import { WORDS } from '../options.js';
import { preview } from '../printable.js';
import { rowNames, rowValues } from '../row/index.js';
import type { RuleOptions } from '../rule-options.js';
import { columnIndex } from '../types/column-index.js';
import type { StructType } from '../types/index.js';
import type { SourceNames } from './faults.js';

export class Aliases implements SourceNames {
  /** By field. */
  readonly names: ReadonlyMap<string, readonly string[]>;
  /** What the columns in hand are called, where they are not CSV's. */
  headings = new Map<string, string>();
  readonly #originals = new WeakMap<object, unknown>();

  /** `schema` is that of the fields, if it is declared. */
  constructor(aliases: RuleOptions['aliases'] = {}, schema: StructType | undefined) {
    const refuse = (reason: string) => new RowforgeError('INVALID_OPTION', reason, { value: aliases });
    if (!isObject(aliases) || aliases instanceof Map || !Object.values(aliases).every(WORDS[1]))
      throw refuse(`aliases must be an object such as { email: ['E-mail'] }, not ${preview(aliases)}.`);
    this.names = new Map(Object.entries(aliases).map(([field, others]) => [field, [others].flat()]));
    const owners = new Map(
      [...(schema?.fieldNames() ?? []), ...this.names.keys()].map((name) => [looseName(name), name]),
    );
    for (const [field, others] of this.names) {
      if (schema) columnIndex(schema, field);
      for (const other of others) {
        const owner = owners.get(looseName(other)) ?? field;
        if (owner !== field)
          throw refuse(`the alias ${preview(other)} of ${preview(field)} also names ${preview(owner)}.`);
        owners.set(looseName(other), field);
      }
    }
  }

  /** The names of a source's columns. A field takes that of its own name, or else that of its first alias. */
  rename(names: readonly string[]): readonly string[] {
    const renamed = [...names];
    for (const [field, others] of this.names) {
      const [own, ...matches] = matchByName(names, [field, ...others]);
      const match = matches.find((at) => at >= 0);
      if (own < 0 && match !== undefined) renamed[match] = field;
    }
    return renamed;
  }

  /** Rows of objects as they are to be read. Under the `fields` of a shape, each Row is a plain object, and so may a tuple be. */
  asRecords(rows: readonly unknown[], fields: readonly string[] | undefined, takesTuples: boolean): readonly unknown[] {
    const keysOf = (row: unknown) =>
      Array.isArray(row) ? takesTuples && row.length === fields?.length && fields : rowNames(row);
    if (this.names.size === 0 && !(fields && (takesTuples || keysOf(rows[0])))) return rows;
    return rows.map((row) => {
      const keys = keysOf(row);
      if (!keys || !(fields || this.rename(keys).some((key, at) => key !== keys[at]))) return this.renameKeys(row);
      const values = Array.isArray(row) ? row : rowValues(row as object);
      return this.renameKeys(this.#standFor(row, Object.fromEntries(keys.map((key, at) => [key, values[at]]))));
    });
  }

  /** A copy of a record with the field's name for each key that is an alias, or the record itself if there is none. */
  renameKeys(record: unknown): unknown {
    if (!isObject(record)) return record;
    const isMap = record instanceof Map;
    let fields: Map<unknown, string> | undefined;
    for (const field of this.names.keys()) {
      const alias = this.#aliasIn(
        field,
        (key) => (isMap ? record.get(key) : Object.hasOwn(record, key) ? record[key] : undefined) !== undefined,
      );
      if (alias !== undefined) fields = (fields ?? new Map()).set(alias, field);
    }
    if (!fields) return record;
    const taken = new Set<unknown>(fields.values());
    const entries = (isMap ? [...record] : Object.entries(record))
      .filter(([key]) => !taken.has(key))
      .map(([key, value]) => [fields.get(key) ?? key, value] as const);
    return this.#standFor(
      record,
      isMap ? new Map(entries) : Object.setPrototypeOf(Object.fromEntries(entries), Object.getPrototypeOf(record)),
    );
  }

  /** Notes that `copy` is read in place of `record`, which is what a reject shows. */
  #standFor<Copy extends object>(record: unknown, copy: Copy): Copy {
    this.#originals.set(copy, this.original(record));
    return copy;
  }

  original(record: unknown): unknown {
    return this.#originals.get(record as object) ?? record;
  }

  columnOf(field: string, record: unknown): string | undefined {
    if (this.headings.size > 0 || !this.names.has(field)) return this.headings.get(field);
    const given = this.original(record);
    const isJson = typeof given === 'string' && given[0] === '{';
    const keys = isJson
      ? membersOf(given).map(([key]) => key)
      : given instanceof Map
        ? [...given.keys()]
        : Object.keys(Object(given));
    return typeof given === 'string' && !isJson ? undefined : this.#aliasIn(field, (key) => keys.includes(key));
  }

  #aliasIn(field: string, has: (key: string) => boolean): string | undefined {
    return has(field) ? undefined : this.names.get(field)?.find(has);
  }
}
