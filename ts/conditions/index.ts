// Conditions: a small part of Spark SQL. `parseCondition` needs only the text, and `bindCondition` a schema.
import type { StructType } from '../types/index.js';
import { Binder } from './bind.js';
import type { Condition, ConditionSettings } from './parse.js';
import type { Tree } from './tree.js';

export { type Condition, type ConditionArgs, type ConditionSettings, parseCondition } from './parse.js';

/** A condition that is bound to a schema. */
export interface Predicate {
  /** The indexes of the top-level fields that it reads, in ascending order. */
  readonly fields: readonly number[];
  readonly tree: Tree;
}

export function bindCondition(condition: Condition, schema: StructType, { timeZone }: ConditionSettings): Predicate {
  const binder = new Binder(condition, schema, timeZone);
  const tree = binder.bind(condition.syntax);
  return { fields: [...binder.fields].sort((a, b) => a - b), tree };
}
