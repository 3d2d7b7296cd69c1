import { invalidArgument } from '../../argument.js';
import { castContents, readSchemaInput } from '../../formats/arrow/index.js';
import type { Options, Settings } from '../../options.js';
import { DataType, type StructType } from '../../types/index.js';
import { type Step, stepSettings, verifyAfter } from './step.js';

export function to(schema: DataType | string, frame: Settings, options?: Options): Step {
  if (typeof schema !== 'string' && !(schema instanceof DataType)) {
    throw invalidArgument('schema', 'a StructType or a datatype string', schema);
  }
  // Spark's `to` goes by name alone.
  const settings = {
    ...stepSettings(frame, options),
    byPosition: options?.byPosition ?? false,
    amountFacts: new Map(),
  };
  const declared = readSchemaInput({ ...settings, schema }).declared as StructType;
  return (contents, firstRow, table) =>
    verifyAfter(contents, settings, table, (logged) =>
      castContents(contents, declared, { ...logged, schema }, firstRow),
    );
}
