// A Standard Schema: the shapes of what it takes and gives, and its verdict on a row.
import { RowforgeError } from '../errors.js';
import type { Limits } from '../limits.js';
import { thrownText } from '../printable.js';
import type { Validator } from '../rule-options.js';
import { ignore } from '../storage/pull.js';
import type { Issue } from './issues.js';
import { shapeOfJsonSchema } from './json-schema.js';
import type { Shape } from './shape.js';
import { shapeOfZod, timeFormatOf } from './zod.js';

export interface RowShapes {
  readonly input: Shape;
  readonly output: Shape;
  /** Whether `input` says all that the rules do, so that the kernels can judge alone. */
  readonly isComplete: boolean;
}

type Side = 'input' | 'output';
type Json = Record<string, unknown>;
type Converter = Record<Side, (options: { target: string; libraryOptions?: object }) => unknown>;

const BEYOND_JSON: Readonly<Record<string, string>> = { date: 'Date', bigint: 'bigint' };

/** Valibot's transformations that give a known type, and those that keep the one they get. */
const VALIBOT_TYPES: Readonly<Record<string, string>> = {
  to_number: 'number',
  to_string: 'string',
  to_boolean: 'boolean',
  parse_boolean: 'boolean',
  stringify_json: 'string',
  to_date: 'Date',
  to_bigint: 'bigint',
};
const KEEPS_TYPE = /^(trim.*|to_\w+_(case|value)|normalize|brand|flavor|readonly|(sort|filter)_items)$/;

/** Each library's options for going on past what JSON Schema cannot say, with a date and a bigint as TypeBox has them. */
const LIBRARY_OPTIONS: Readonly<Record<string, (side: Side) => object>> = {
  zod: (side) => ({
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }: { zodSchema: { _zod: { def: Json } }; jsonSchema: Json }) {
      const { type, in: first } = zodSchema._zod.def as { type: string; in?: typeof zodSchema };
      if (Object.hasOwn(BEYOND_JSON, type)) jsonSchema.type = BEYOND_JSON[type];
      // Zod keeps only the last format, and a `regex` counts as one.
      if (type === 'string') jsonSchema.format = timeFormatOf(zodSchema) ?? jsonSchema.format;
      if (zodSchema._zod.def.coerce) jsonSchema['x-coerces'] = true;
      // What `z.preprocess` takes is anything, though Zod gives the type that comes of it.
      if (side === 'input' && first?._zod.def.type === 'transform')
        for (const keyword of Object.keys(jsonSchema)) delete jsonSchema[keyword];
    },
  }),
  valibot: () => ({
    errorMode: 'ignore',
    overrideSchema: ({ valibotSchema: { type } }: { valibotSchema: { type: string } }) =>
      Object.hasOwn(BEYOND_JSON, type) ? { type: BEYOND_JSON[type] } : undefined,
    overrideAction: ({ valibotAction: { kind, type } }: { valibotAction: Record<string, string> }) =>
      kind === 'transformation' && !KEEPS_TYPE.test(type) ? { type: VALIBOT_TYPES[type] } : undefined,
  }),
  arktype: () => ({
    fallback: {
      date: ({ base }: { base: Json }) => ({ ...base, type: 'Date' }),
      default: ({ base, domain }: { base: Json; domain?: string }) =>
        domain === 'bigint' ? { ...base, type: domain } : base,
    },
  }),
};

const NO_JSON_SCHEMA =
  'Zod 4 and ArkType give one, and Valibot does through toStandardJsonSchema. Or give it as the jsonSchema option.';

function jsonSchemaOf(validator: Validator, side: Side): unknown {
  const { vendor, jsonSchema } = validator['~standard'] as Validator['~standard'] & { jsonSchema?: Converter };
  let cause: unknown;
  try {
    const libraryOptions = Object.hasOwn(LIBRARY_OPTIONS, vendor) ? LIBRARY_OPTIONS[vendor](side) : undefined;
    if (jsonSchema) return jsonSchema[side]({ target: 'draft-2020-12', libraryOptions });
  } catch (thrown) {
    cause = thrown;
  }
  const reason = `the validator gives no JSON Schema to take the types from${cause ? `: ${thrownText(cause)}` : '.'}`;
  throw new RowforgeError('UNSUPPORTED_JSON_SCHEMA', reason, { cause, advice: NO_JSON_SCHEMA });
}

/** With a `jsonSchema`, that gives the types in the validator's place. */
export function shapesOf(validator: Validator, jsonSchema: unknown, limits: Limits): RowShapes {
  const proven = jsonSchema === undefined && shapeOfZod(validator);
  if (proven) return { input: proven, output: proven, isComplete: true };
  const shapeOf = (side: Side) => shapeOfJsonSchema(jsonSchema ?? jsonSchemaOf(validator, side), limits, true);
  return { input: shapeOf('input'), output: shapeOf('output'), isComplete: false };
}

export type Verdict = { readonly value?: unknown; readonly issues?: readonly Issue[] };

/** `place` is asked for only if the validator fails to give one. */
export function verdictOf(validator: Validator, row: unknown, place: () => object): Verdict {
  try {
    const verdict = validator['~standard'].validate(row);
    if (!(verdict instanceof Promise)) return verdict as Verdict;
    verdict.catch(ignore);
    // Zod's `validate` also gives a promise when a refinement throws, and its `safeParse` throws that again.
    (validator as { safeParse?(row: unknown): unknown }).safeParse?.(row);
  } catch (cause) {
    if (!/promise|async/i.test((cause as object)?.constructor?.name))
      throw new RowforgeError('FAILED_EXECUTE_UDF', `the validator threw: ${thrownText(cause)}`, { ...place(), cause });
  }
  throw new RowforgeError('UNSUPPORTED_FEATURE', 'the validator is async, and rows are verified without waiting.', {
    advice: 'Take the async refinement or transform out, and run it on the rows that pass.',
  });
}
