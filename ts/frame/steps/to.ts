import { invalidArgument } from '../../argument.js';
import { castContents, readSchemaInput } from '../../formats/arrow/index.js';
import type { Options, Settings } from '../../options.js';
import { hasRules, isValidator, RULE_OPTIONS, type RuleOptions, type Validator } from '../../rule-options.js';
import { DataType, type StructType } from '../../types/index.js';
import { rulesCode } from '../rules-code.js';
import { type Step, stepSettings, verifyAfter } from './step.js';

export function to(schema: DataType | string | Validator, frame: Settings, options?: Options & RuleOptions): Step {
  if (typeof schema !== 'string' && !(schema instanceof DataType) && !isValidator(schema)) {
    throw invalidArgument('schema', 'a StructType, a datatype string or a validator', schema);
  }
  // Spark's `to` goes by name alone.
  const settings = {
    ...stepSettings(frame, options, RULE_OPTIONS),
    byPosition: options?.byPosition ?? false,
    amountFacts: new Map(),
  };
  const verify = hasRules(schema, options) && rulesCode().partVerifier({ ...settings, schema });
  const declared = !verify && readSchemaInput({ ...settings, schema }).declared;
  return (contents, firstRow, table) =>
    verifyAfter(contents, settings, table, (logged) =>
      verify
        ? verify(contents, firstRow, logged)
        : castContents(contents, declared as StructType, { ...logged, schema }, firstRow),
    );
}
