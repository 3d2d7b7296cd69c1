// Has the validator judge each row of a batch.
import { isObject } from '../argument.js';
import { warnOfIgnoredFields } from '../ingest/names.js';
import { preview } from '../printable.js';
import type { Validator } from '../rule-options.js';
import { type BatchFaults, FaultList } from './faults.js';
import { type Issue, pathOf, ruleOf, stepsOf } from './issues.js';
import { topLane } from './lanes.js';
import type { RowModel } from './model.js';
import { type Shape, someShape } from './shape.js';
import { type Misfit, typeFinding } from './types.js';
import { verdictOf } from './validator.js';

type Fields = Record<PropertyKey, unknown>;

/**
 * Gives the validator's output for each row that passes. Another has its input without the fields at fault, for the checks to
 * see. Where an issue is about one of the `misfits`, our own fault of type stands for it.
 */
export function validateRows(
  faults: BatchFaults,
  model: RowModel,
  inputs: readonly unknown[],
  misfits: readonly Misfit[],
): unknown[] {
  const [validator, shape] = [model.validator as Validator, model.input];
  const { tree, unread } = faults;
  const list = new FaultList();
  const misfitAt = new Map(misfits.map((one) => [`${one.row} ${one.path}`, one]));
  const codes = new Map<string, string>();
  const hasUnions = someShape(shape, ({ isUnion }) => !!isUnion);
  let row = 0;
  const place = () => faults.placeOf(row);
  const inputOf = (row: number, steps: readonly PropertyKey[]) =>
    steps.reduce((around, step) => (around as Fields | undefined)?.[step], inputs[row]);
  const coercesDates = someShape(shape, ({ coerces, types }) => !!coerces && types?.[0] === 'Date');

  /** Returns the field of the row that the issue is in. */
  function addIssue(issue: Issue, row: number, seen: Set<unknown>): string | undefined {
    const steps = stepsOf(issue);
    const path = pathOf(steps) || undefined;
    const misfit = misfitAt.get(`${row} ${path}`);
    if (misfit && !misfit.mayPass) return topLane(misfit.lane).name;
    if (misfit) {
      const { lane, fault } = misfit;
      const [key, field] = [`${lane.address} ${fault}`, topLane(lane).name];
      const describe = () => typeFinding(faults, misfit, row, true);
      if (!codes.has(key)) codes.set(key, describe().code);
      if (!seen.has(misfit))
        list.add(
          { code: codes.get(key) as string, path: lane.path, field, losesValue: true, readsLanes: true },
          row,
          describe,
        );
      seen.add(misfit);
      return field;
    }
    const field = steps.length > 0 ? String(steps[0]) : undefined;
    const rule = ruleOf(issue);
    // The lanes have refused these keys already, and a null from a folder.
    if (
      rule === 'unrecognized_keys'
        ? faults.bad?.[row]
        : steps.length === 1 && faults.hasLost(row, field as string) && inputOf(row, steps) === null
    )
      return field;
    const describe = () => {
      const value = inputOf(row, steps);
      return { path, value, reason: issue.message || `${preview(value)} is not valid.` };
    };
    list.add(
      { code: 'CHECK_CONSTRAINT_VIOLATION', path: genericPath(shape, steps), rule, field, losesValue: true },
      row,
      describe,
    );
    return field;
  }

  const outputs: unknown[] = new Array(inputs.length).fill(null);
  for (; row < inputs.length; row++) {
    if (unread.has(row)) continue;
    const input = inputs[row];
    const { value, issues } = verdictOf(validator, input, place);
    if (!issues) {
      outputs[row] = coercesDates ? withExactDates(input, value) : value;
      if (hasUnions) warnOfStrippedKeys(faults, shape, input, value, '', row);
      continue;
    }
    const seen = new Set();
    const fields = Array.from(issues.length > 0 ? issues : [{ message: '' }], (issue) => addIssue(issue, row, seen));
    const rest = withoutFields(shape, input, fields);
    const repaired =
      tree.settings.mode === 'PERMISSIVE' && !fields.includes(undefined)
        ? verdictOf(validator, rest, place)
        : undefined;
    if (repaired?.issues) faults.unrepaired.add(row);
    outputs[row] = repaired && !repaired.issues ? repaired.value : rest;
  }
  list.moveTo(faults);
  return outputs;
}

/** The path without what varies from row to row: the indexes of arrays, and the keys of maps. */
function genericPath(row: Shape, steps: readonly PropertyKey[]): string | undefined {
  let shape: Shape | undefined = row;
  const generic = steps.map((step) => {
    const isEntry = !!shape?.values;
    shape = shape?.fields?.get(step as string) ?? shape?.items ?? shape?.values;
    return isEntry ? 'value' : typeof step === 'number' ? -1 : step;
  });
  return pathOf(generic).replaceAll('[-1]', '[]') || undefined;
}

function withoutFields({ fields }: Shape, input: unknown, names: readonly (string | undefined)[]): Fields {
  const rest: Fields = isObject(input) ? { ...input } : {};
  for (const name of names) {
    if (name === undefined) continue;
    if (fields?.get(name)?.nullable) rest[name] = null;
    else delete rest[name];
  }
  return rest;
}

/** Coercing a `Date` copies it, and the copy lacks its microseconds. */
function withExactDates(input: unknown, output: unknown): unknown {
  if (input instanceof Date) return output instanceof Date && output.getTime() === input.getTime() ? input : output;
  if (typeof input !== 'object' || !input || input === output) return output;
  const exact = (item: unknown, key: PropertyKey) => withExactDates((input as Fields)[key], item);
  if (Array.isArray(output)) return output.map(exact);
  if (!isObject(output) || output.constructor !== Object) return output;
  return Object.fromEntries(Object.entries(output).map(([key, item]) => [key, exact(item, key)]));
}

/** The option of a union that a value meets may strip a key which another option has, and which so has a column. */
function warnOfStrippedKeys(
  faults: BatchFaults,
  shape: Shape,
  input: unknown,
  output: unknown,
  path: string,
  row: number,
): void {
  if (typeof input !== 'object' || typeof output !== 'object' || !input || !output) return;
  for (const [key, item] of Object.entries(input)) {
    const inner = shape.fields ? shape.fields.get(key) : (shape.items ?? shape.values);
    if (!inner || item === null || item === undefined) continue;
    if (shape.isUnion && !(key in output))
      warnOfIgnoredFields(faults.tree.settings.warnings, path, [key], [], faults.placeOf(row));
    else
      warnOfStrippedKeys(
        faults,
        inner,
        item,
        (output as Fields)[key],
        shape.fields ? pathOf([...(path ? [path] : []), key]) : `${path}[]`,
        row,
      );
  }
}
