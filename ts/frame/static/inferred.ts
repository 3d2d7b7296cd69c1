import type { HasFields, Row } from '../../row/index.js';
import type { AnyFields, Atomic, Flat, Longs } from './values.js';

/** What a value of this static type is read back as. */
export type Inferred<Value, L extends Longs> = unknown extends Value
  ? unknown
  : Value extends null | undefined
    ? null
    : Value extends boolean
      ? boolean
      : Value extends string
        ? string
        : Value extends number
          ? L extends 'bigint'
            ? number | bigint
            : number
          : Value extends bigint
            ? Atomic<L>['long']
            : Value extends Date | { readonly calendarId: string } | { readonly epochNanoseconds: bigint }
              ? Date
              : Value extends Uint8Array | ArrayBuffer
                ? Uint8Array
                : InferredNested<Value, L>;

type InferredNested<Value, L extends Longs> =
  Value extends HasFields<infer Fields>
    ? Row<ObjectFields<Fields, L>>
    : Value extends ReadonlyMap<infer Key, infer Item>
      ? Map<Inferred<Key, L>, Inferred<Item, L>>
      : Value extends Iterable<infer Element>
        ? Inferred<Element, L>[]
        : Value extends { toJSON(): infer Json }
          ? Inferred<Json, L>
          : string extends keyof Value
            ? Row | Map<string, unknown>
            : Row<ObjectFields<Value, L>>;

type KeyOfAny<Item> = Item extends unknown ? keyof Item : never;
type At<Item, Name> = Item extends unknown ? (Name extends keyof Item ? Item[Name] : undefined) : never;

/** Rows of several shapes unite their fields, and methods are not fields. */
type ObjectFields<Item, L extends Longs> = {
  [Name in KeyOfAny<Item> as Name extends string | number
    ? [At<Item, Name>] extends [(...given: never) => unknown]
      ? unknown extends At<Item, Name>
        ? `${Name}`
        : never
      : `${Name}`
    : never]: Inferred<At<Item, Name>, L>;
};

type TupleFields<Item extends readonly unknown[], Names extends readonly string[], L extends Longs> = {
  [Index in keyof Names & `${number}` as Names[Index] & string]: Inferred<
    Index extends keyof Item ? Item[Index] : Item[number],
    L
  >;
};

export type Scalar = string | number | bigint | boolean | Date | Uint8Array | ArrayBuffer;

export type InferredFields<Item, L extends Longs> = [Item] extends [never]
  ? AnyFields
  : [Item] extends [Scalar]
    ? { value: Inferred<Item, L> }
    : [Item] extends [readonly unknown[]]
      ? Record<`_${number}`, unknown>
      : [Item] extends [HasFields<infer Fields>]
        ? ObjectFields<Fields, L>
        : [Item] extends [Iterable<unknown>]
          ? AnyFields
          : [KeyOfAny<Item>] extends [never]
            ? AnyFields
            : ObjectFields<Item, L>;

export type NamedFields<Item, Names extends readonly string[], L extends Longs> = string extends Names[number]
  ? AnyFields
  : [Item] extends [readonly unknown[]]
    ? Flat<TupleFields<Item, Names, L> & Record<`_${number}`, unknown>>
    : Names[number] extends keyof InferredFields<Item, L>
      ? string extends keyof InferredFields<Item, L>
        ? Record<Names[number], unknown>
        : InferredFields<Item, L>
      : Record<Names[number], unknown>;
