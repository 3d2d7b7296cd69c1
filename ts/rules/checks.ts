// The option `checks`: conditions, and functions of a row.
import { invalidArgument, isObject } from '../argument.js';
import type { Batch } from '../columns/column.js';
import { readRecords, WINDOW } from '../columns/read.js';
import { bindCondition, type Condition, type Predicate, parseCondition } from '../conditions/index.js';
import { addAdvice, RowforgeError } from '../errors.js';
import type { Settings } from '../options.js';
import { preview, thrownText } from '../printable.js';
import type { RuleOptions } from '../rule-options.js';
import { fieldPath, type StructType } from '../types/index.js';
import { shownValue } from './columns.js';
import type { BatchFaults, FaultKind } from './faults.js';

type RowFunction = (row: object) => unknown;

/** The rows that break one check. */
type Broken = Pick<FaultKind, 'path' | 'rule' | 'rows' | 'field' | 'describe'>;

export class Checks {
  readonly #conditions: (readonly [name: string, condition: Condition])[] = [];
  readonly #functions: (readonly [name: string, call: RowFunction])[] = [];
  readonly #settings: Settings;
  #bound: { readonly schema: StructType; readonly predicates: readonly Predicate[] } | undefined;

  constructor(checks: RuleOptions['checks'], settings: Settings) {
    this.#settings = settings;
    const entries = isObject(checks) && !(checks instanceof Map) ? Object.entries(checks) : undefined;
    if (!entries?.every(([, check]) => /string|function/.test(typeof check))) {
      const reason = `checks must be an object of conditions and functions, such as { adult: 'age >= 18' }, not ${preview(checks)}.`;
      throw new RowforgeError('INVALID_OPTION', reason, { value: checks });
    }
    for (const [name, check] of entries) {
      if (typeof check === 'string')
        this.#conditions.push([name, inCheck(name, () => parseCondition(check, undefined, settings))]);
      else this.#functions.push([name, check as RowFunction]);
    }
  }

  /** A function may read any field. */
  reads(field: string): boolean {
    return this.#functions.length > 0 || this.#conditions.some(([, { columns }]) => columns.includes(field));
  }

  /** It throws if a condition does not fit the schema. */
  bind(schema: StructType): readonly Predicate[] {
    if (this.#bound?.schema !== schema) {
      const predicates = this.#conditions.map(([name, condition]) =>
        inCheck(name, () => bindCondition(condition, schema, this.#settings)),
      );
      this.#bound = { schema, predicates };
    }
    return this.#bound.predicates;
  }

  /** A check says nothing of a row in which it reads a field that has lost its value to a fault. */
  verify(faults: BatchFaults, schema: StructType, batch: Batch): void {
    const isLost = (row: number, field: string) => faults.unread.has(row) || faults.hasLost(row, field);
    for (const broken of this.#find(faults, schema, batch, undefined, isLost))
      faults.add({ code: 'CHECK_CONSTRAINT_VIOLATION', ...broken });
  }

  /** Those of the `repaired` rows that break a check now that they have nulls. */
  verifyAgain(faults: BatchFaults, schema: StructType, batch: Batch, repaired: Uint8Array): number[] {
    return this.#find(faults, schema, batch, repaired, () => false).flatMap(({ rows }) => rows);
  }

  #find(
    faults: BatchFaults,
    schema: StructType,
    batch: Batch,
    only: Uint8Array | undefined,
    isLost: (row: number, field: string) => boolean,
  ): Broken[] {
    const ofConditions = this.bind(schema).map(({ fields, falseRows }, index): Broken => {
      const [rule, { text }] = this.#conditions[index];
      const names = fields.map((at) => schema.fields[at].name);
      const rows = falseRows(batch).filter(
        (row) => (!only || only[row]) && !(faults.bad?.[row] && names.some((name) => isLost(row, name))),
      );
      const field = names.length === 1 ? names[0] : undefined;
      const path = field === undefined ? undefined : fieldPath('', field);
      const reason = `the row fails the check ${rule}: ${text}`;
      const describe = (at: number) => ({ path, value: valueOfFields(schema, batch, fields, rows[at]), reason });
      return { path, rule, rows, field, describe };
    });
    if (this.#functions.length === 0) return ofConditions;

    const failing = this.#functions.map((): number[] => []);
    const window: object[] = [];
    for (let start = 0; start < batch.length; start += WINDOW) {
      const end = Math.min(start + WINDOW, batch.length);
      readRecords(schema, batch.columns, start, end, { longs: this.#settings.longs }, window, 0);
      for (let row = start; row < end; row++) {
        if (only ? !only[row] : faults.unread.has(row)) continue;
        for (let index = 0; index < failing.length; index++) {
          const [name, call] = this.#functions[index];
          const record = window[row - start];
          const passes = faults.bad?.[row]
            ? passesDespiteFaults(call, record, (field) => isLost(row, field), !only)
            : passesFunction(name, call, record, faults, row);
          if (!passes) failing[index].push(row);
        }
      }
    }
    const ofFunctions = failing.map((rows, index): Broken => {
      const [rule] = this.#functions[index];
      const describe = (at: number) => ({
        value: valueOfFields(schema, batch, [...schema.fields.keys()], rows[at]),
        reason: `the row fails the check ${rule}.`,
      });
      return { rule, rows, describe };
    });
    return [...ofConditions, ...ofFunctions];
  }
}

/** The value of one field, or else an object of several. */
export function valueOfFields(
  { fields }: StructType,
  { columns }: Batch,
  indexes: readonly number[],
  row: number,
): unknown {
  const entries = indexes.map((at) => [fields[at].name, shownValue(fields[at].dataType, columns[at], row)]);
  return entries.length === 1 ? entries[0][1] : Object.fromEntries(entries);
}

function inCheck<Result>(name: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof RowforgeError) addAdvice(error, `The condition is that of the check ${preview(name)}.`);
    throw error;
  }
}

const isPass = (result: unknown): boolean => !!(result ?? true);

function passesFunction(name: string, call: RowFunction, record: object, faults: BatchFaults, row: number): boolean {
  let result: unknown;
  try {
    result = call(record);
  } catch (cause) {
    throw new RowforgeError('FAILED_EXECUTE_UDF', `the check ${name} threw: ${thrownText(cause)}`, {
      ...faults.placeOf(row),
      cause,
    });
  }
  // A promise is truthy, so an async check would pass every row.
  if (result instanceof Promise) throw invalidArgument(`the check ${name}`, 'synchronous', result);
  return isPass(result);
}

/** A function was written for good rows, so it may well throw on this one. That counts as `ifThrown`. */
function passesDespiteFaults(
  call: RowFunction,
  record: object,
  isLost: (field: string) => boolean,
  ifThrown: boolean,
): boolean {
  let readsLost = false;
  const watched = new Proxy(record, {
    get(target, key) {
      readsLost ||= typeof key === 'string' && isLost(key);
      const member = Reflect.get(target, key);
      return typeof member === 'function' ? member.bind(target) : member;
    },
  });
  try {
    return isPass(call(watched)) || readsLost;
  } catch {
    return ifThrown;
  }
}
