// Has the validator judge each row of a batch.
import { isObject } from '../argument.js';
import type { BadValue } from '../ingest/lanes/bad-value.js';
import { warnOfIgnoredFields } from '../ingest/names.js';
import { preview } from '../printable.js';
import type { Validator } from '../rule-options.js';
import { type BatchFaults, FaultList } from './faults.js';
import { type Issue, pathOf, ruleOf, stepsOf } from './issues.js';
import { type Shape, someShape } from './shape.js';
import { topLane, typeFinding } from './types.js';
import { verdictOf } from './validator.js';

type Fields = Record<PropertyKey, unknown>;

/**
 * Gives the validator's output for each row that passes. Another has its input without the fields at fault, for the checks to
 * see. Where an issue is about one of the `misfits`, our own fault of type stands for it.
 */
export function validateRows(
  faults: BatchFaults,
  validator: Validator,
  shape: Shape,
  inputs: readonly unknown[],
  misfits: readonly BadValue[],
): unknown[] {
  const { tree, unread } = faults;
  const list = new FaultList();
  const misfitAt = new Map(misfits.map((one) => [`${one.row} ${one.path}`, one]));
  const codes = new Map<string, string>();
  const hasUnions = someShape(shape, ({ isUnion }) => !!isUnion);
  let row = 0;
  const place = () => faults.placeOf(row);

  /** Returns the field of the row that the issue is in. */
  function addIssue(issue: Issue, row: number, seen: Set<unknown>): string | undefined {
    const steps = stepsOf(issue);
    const path = pathOf(steps) || undefined;
    const misfit = misfitAt.get(`${row} ${path}`);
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
    // The lanes have refused these keys already.
    if (rule === 'unrecognized_keys' && faults.bad?.[row]) return field;
    const describe = () => {
      const value = steps.reduce((around, step) => (around as Fields | undefined)?.[step], inputs[row]);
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
      outputs[row] = value;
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
