// The fields of the rows that a validator gives.
import type { Row } from '../../row/index.js';
import type { Validator } from '../../rule-options.js';
import type { AnyFields, Atomic, Flat, Longs } from './values.js';

export type ValidatedFields<Schema extends Validator, L extends Longs> = NonNullable<
  Schema['~standard']['types']
>['output'] extends infer Output
  ? unknown extends Output
    ? AnyFields
    : Flat<StoredFields<NonNullable<Output>, Schema, L>>
  : never;

type KeyOfAny<Output> = Output extends unknown ? keyof Output : never;
type At<Output, Name> = Output extends unknown ? (Name extends keyof Output ? Output[Name] : undefined) : never;

/** The options of a union unite their fields. */
type StoredFields<Output, Schema, L extends Longs> = {
  [Name in KeyOfAny<Output> & string]: Stored<At<Output, Name>, At<Inner<Schema, 'shape'>, Name>, L>;
};

/** A member of a Zod schema's definition, within any `optional()`, `nullable()` or `default()`. */
type Inner<Schema, Member extends string> = Schema extends { _zod: { def: infer Definition } }
  ? Definition extends { innerType: infer Wrapped }
    ? Inner<Wrapped, Member>
    : Definition extends Record<Member, infer Found>
      ? Found
      : undefined
  : undefined;

/** What is read back for an output. It keeps its literals, but an absent value is null, and Zod's ISO dates are `Date`s. */
type Stored<Output, Schema, L extends Longs> = unknown extends Output
  ? unknown
  : Output extends null | undefined
    ? null
    : Output extends string
      ? Inner<Schema, 'format'> extends 'date' | 'datetime'
        ? Date
        : Output
      : Output extends number
        ? L extends 'bigint'
          ? Output | (number extends Output ? bigint : never)
          : Output
        : Output extends bigint
          ? Atomic<L>['long']
          : Output extends boolean | Date
            ? Output
            : Output extends readonly (infer Item)[]
              ? Stored<Item, Inner<Schema, 'element'>, L>[]
              : string extends keyof Output
                ? Map<string, Stored<Output[keyof Output], Inner<Schema, 'valueType'>, L>>
                : Row<StoredFields<Output, Schema, L>>;
