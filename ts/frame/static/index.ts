import type { Row } from '../../row/index.js';
import type { RuleOptions, Validator } from '../../rule-options.js';
import type { DataType } from '../../types/index.js';
import type { Inferred, InferredFields, NamedFields, Scalar } from './inferred.js';
import type { TextFields, Tokens, Unparsed } from './text.js';
import type { ValidatedFields } from './validated.js';
import type { AnyFields, Flat, Longs, ValueOf, Wrapped } from './values.js';

// Types only: the fields that a schema gives a row, worked out by the compiler. Whatever cannot be known statically
// falls back to `AnyFields`.

export type { AnyFormats, Hinted, Typing } from './hints.js';
export type { AnyFields, Flat, Longs };

/**
 * The fields of the rows that `createDataFrame` makes from records of type `Item` under `Schema`.
 *
 * @example
 * type Person = FieldsOf<unknown, 'name string not null, age int'>; // { name: string; age: number | null }
 */
export type FieldsOf<Item, Schema, L extends Longs = 'auto'> = [Schema] extends [null | undefined]
  ? unknown extends Item
    ? AnyFields
    : [Item] extends [Scalar | null | undefined]
      ? [Item] extends [never]
        ? AnyFields
        : { value: Inferred<Item, L> }
      : Flat<InferredFields<NonNullable<Item>, L>>
  : [Schema] extends [string]
    ? string extends Schema
      ? AnyFields
      : Schema extends Unparsed
        ? AnyFields
        : TextFields<Tokens<Schema>, L>
    : [Schema] extends [readonly string[]]
      ? NamedFields<unknown extends Item ? AnyFields : Item, Schema, L>
      : [Schema] extends [DataType]
        ? unknown extends ValueOf<Schema, L>
          ? AnyFields
          : Flat<Wrapped<ValueOf<Schema, L>>>
        : [Schema] extends [Validator]
          ? ValidatedFields<Schema, L>
          : AnyFields;

/** The options of rules, whose functions get rows with these fields. */
export type RulesFor<Fields> = RuleOptions<Row<Fields>>;
