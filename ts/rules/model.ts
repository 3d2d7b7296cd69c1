// What a validator or the option `jsonSchema` says of a row.
import { type Advice, advise, set } from '../advice.js';
import { isObject } from '../argument.js';
import type { Logged } from '../columns/with-warnings.js';
import { RowforgeError } from '../errors.js';
import type { Settings } from '../options.js';
import { preview } from '../printable.js';
import { isValidator, type RuleOptions, type Validator } from '../rule-options.js';
import { hintsOf } from '../types/hints.js';
import { fieldPath, type SchemaInput, type StructType } from '../types/index.js';
import { columnsOfDefaults } from './columns.js';
import { shapeOfJsonSchema } from './json-schema.js';
import { isUntyped, readingSchema, type Shape, someShape, storedSchema, type TimeFormats } from './shape.js';
import { type RowShapes, shapesOf } from './validator.js';

export type RuleSettings = Settings &
  RuleOptions &
  TimeFormats &
  Pick<Logged, 'budget'> & { readonly schema?: SchemaInput };

export interface RowModel extends Pick<RowShapes, 'input' | 'isComplete'> {
  readonly validator: Validator | undefined;
  /** The schema that rows are read under, and that of the rows that pass. */
  readonly read: StructType;
  readonly stored: StructType;
  /** Whether the two differ only in what may be null. */
  readonly isStoredAsRead: boolean;
  readonly hasHints: boolean;
  readonly hasDefaults: boolean;
  /** Whether the validator converts any value of another type. */
  readonly coerces: boolean;
}

/** A validator does not change, and its model takes longer to make than a small upload takes to verify. */
const knownModels = new WeakMap<Validator, { readonly hints: string | undefined; readonly model: RowModel }>();

const invalid = (reason: string, advice?: Advice) => new RowforgeError('INVALID_OPTION', reason, { advice });

export function modelOf(settings: RuleSettings): RowModel | undefined {
  const { schema, jsonSchema } = settings;
  const validator = isValidator(schema) ? schema : undefined;
  if (!validator && jsonSchema === undefined) return undefined;
  if (!validator && (schema ?? undefined) !== undefined)
    throw invalid('schema and jsonSchema both give the types.', 'To change the type of a field, use schemaHints.');
  if (jsonSchema !== undefined && !isObject(jsonSchema))
    throw invalid(
      `jsonSchema must be an object, not ${preview(jsonSchema)}.`,
      typeof jsonSchema === 'string' ? 'Parse its text first.' : undefined,
    );
  if (!settings.verifySchema)
    throw invalid(
      'verifySchema cannot be false with a validator or a JSON Schema.',
      advise`To null what does not fit, leave it out and ${set('mode', 'PERMISSIVE')}.`,
    );

  const hasFormats = (settings.formats ?? settings.dateFormat ?? settings.timestampFormat) !== undefined;
  if (!validator || jsonSchema || hasFormats) return newModel(validator, settings);
  const known = knownModels.get(validator);
  const model = known && known.hints === settings.schemaHints ? known.model : newModel(validator, settings);
  knownModels.set(validator, { hints: settings.schemaHints, model });
  return model;
}

function newModel(validator: Validator | undefined, settings: RuleSettings): RowModel {
  const { input, output, isComplete } = validator
    ? shapesOf(validator, settings.jsonSchema, settings)
    : shapesOfPlain(settings);
  if (!input.fields || isUntyped(input))
    throw new RowforgeError('UNSUPPORTED_JSON_SCHEMA', 'the schema of a row must be an object with properties.');
  if (!isUntyped(output) && !output.fields)
    throw new RowforgeError('UNSUPPORTED_JSON_SCHEMA', 'the validator must give an object for each row.');
  const hints = hintsOf(settings);
  const [read, stored] = [
    readingSchema(input, settings, validator ? undefined : hints),
    storedSchema(output, settings),
  ];
  const isStoredAsRead = read.simpleString() === stored.simpleString();
  if (!validator) checkDefaults(input, read);
  return {
    validator,
    input,
    isComplete,
    read,
    stored,
    isStoredAsRead,
    hasHints: !!hints,
    hasDefaults: someShape(input, ({ makeDefault }) => !!makeDefault),
    coerces: someShape(input, ({ coerces }) => !!coerces),
  };
}

function shapesOfPlain(settings: RuleSettings): RowShapes {
  if (
    isValidator(settings.jsonSchema) &&
    !Object.hasOwn(settings.jsonSchema, '$schema') &&
    !('properties' in settings.jsonSchema)
  )
    throw invalid('jsonSchema is a validator.', 'Give it as the schema.');
  const shape = shapeOfJsonSchema(settings.jsonSchema, settings, false);
  return { input: shape, output: shape, isComplete: true };
}

/** So that a wrong default is refused whether or not a row needs it. */
function checkDefaults({ fields }: Shape, schema: StructType, around = ''): void {
  for (const { name, dataType } of schema.fields) {
    const [field, path] = [fields?.get(name), fieldPath(around, name)];
    if (field?.makeDefault) columnsOfDefaults(dataType, path, field, [field.makeDefault()]);
    if (field && dataType.kind === 'struct') checkDefaults(field, dataType, path);
  }
}
