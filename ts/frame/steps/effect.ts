// Carries a destination's types up through a stream's steps, to its reader.
import { stringColumnOf, tableColumnName } from '../../ingest/table-types.js';
import { StructField, StructType } from '../../types/index.js';
import type { WriteAttempt } from '../../write/destination.js';
import type { ColumnMove } from './step.js';

/** What a write must know of a step. */
export interface StepEffect {
  /** Default: each column stays where it is. */
  readonly move?: ColumnMove;
  /** The column that it gives new values. */
  readonly replaces?: string;
  /** The columns that a condition reads. It must see the source's values, and no null where one was rescued. */
  readonly tests?: readonly string[];
  /** Whether it shows each row to a function of the user's. */
  readonly callsUser?: boolean;
  /** Whether it may report bad rows and warnings. */
  readonly verifies?: boolean;
}

/** A write as the source before a step sees it. A step that the user can observe must meet each row once. */
export function before(
  { move = (name, at) => [name, at], replaces, tests, callsUser = false, verifies }: StepEffect,
  attempt: WriteAttempt,
): WriteAttempt {
  const { table } = attempt;
  function nameOf(name: string, position?: number): string | undefined {
    const moved = move(name, position);
    const column = moved && tableColumnName(table, ...moved);
    if (name !== replaces && !tests?.includes(name)) return column;
    // These values need not fit the table. But a cell, which has a position, is text already and can stay so.
    return position !== undefined && stringColumnOf(table, column) ? column : undefined;
  }
  /** A column may gain the nested fields that its sample lacks. But the step must get just the columns that the source has. */
  const adjusted = (field: StructField): StructField => {
    const name = nameOf(field.name) === undefined ? undefined : move(field.name)?.[0];
    if (name === undefined || !table?.adjust) return field;
    const [{ dataType }] = table.adjust(new StructType([new StructField(name, field.dataType)])).fields;
    return dataType === field.dataType ? field : new StructField(field.name, dataType, field.nullable, field.metadata);
  };
  // What a table gives no column is left for the steps to see.
  const adjust = table?.rescuedColumn ? undefined : ({ fields }: StructType) => new StructType(fields.map(adjusted));
  return {
    ...attempt,
    rules: undefined,
    mayRestart: attempt.mayRestart && !callsUser && !verifies,
    table: table && { ...table, nameOf, adjust, hasSteps: true, isSeen: table.isSeen || callsUser },
  };
}
