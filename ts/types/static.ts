import type { Row, RowMethods } from '../row/index.js';
import type { ArrayType, DataType, MapType, StructField, StructType } from './data-type.js';

// Types only: the fields that a schema gives a row, worked out by the compiler. Whatever cannot be known statically
// falls back to `AnyFields`.

/** The fields of a row whose schema is known only at run time. */
export type AnyFields = Record<string, unknown>;

/** Shows an intersection as one object type. */
export type Flat<Fields> = { [Name in keyof Fields]: Fields[Name] } & {};

type Longs = 'auto' | 'bigint';

/** What each atomic type is read back as, by kind and by keyword. */
type Atomic<L extends Longs> = Record<'void', null> &
  Record<'boolean', boolean> &
  Record<'byte' | 'tinyint' | 'short' | 'smallint' | 'int' | 'integer' | 'float' | 'real' | 'double', number> &
  Record<'long' | 'bigint', L extends 'bigint' ? bigint : number | bigint> &
  Record<'string' | 'decimal' | 'dec' | 'numeric' | 'interval', string> &
  Record<'binary', Uint8Array> &
  Record<'date' | 'timestamp' | 'timestamp_ltz' | 'timestamp_ntz', Date>;

type OrNull<Value, Nullable> = [Nullable] extends [false] ? Value : Value | null;

/** The value of a `DataType`. */
type ValueOf<Type extends DataType, L extends Longs> = 'void' | 'struct' extends Type['kind']
  ? unknown
  : Type extends ArrayType<infer Element, infer Nulls>
    ? OrNull<ValueOf<Element, L>, Nulls>[]
    : Type extends MapType<infer Key, infer Value, infer Nulls>
      ? Map<ValueOf<Key, L>, OrNull<ValueOf<Value, L>, Nulls>>
      : Type extends StructType<infer Fields>
        ? Row<StructFields<Fields[number], L>>
        : Atomic<L>[Type['kind'] & keyof Atomic<L>];

type StructFields<Field extends StructField, L extends Longs> = {
  [F in Field as F['name']]: OrNull<ValueOf<F['dataType'], L>, F['nullable']>;
};

// A datatype string. It is cut into tokens, and each parser gives `[result, the tokens left]`, or false.

type Replace<
  Text,
  Old extends string,
  New extends string,
  Done extends string = '',
> = Text extends `${infer A}${Old}${infer B}` ? Replace<B, Old, New, `${Done}${A}${New}`> : `${Done}${Text & string}`;

type Spaced<Text, Marks = [',', ':', '<', '>', '(', ')']> = Marks extends [infer Mark extends string, ...infer More]
  ? Spaced<Replace<Text, Mark, ` ${Mark} `>, More>
  : Replace<Replace<Replace<Text, '\n', ' '>, '\r', ' '>, '\t', ' '>;

type Words<Text, Done extends string[] = []> = Text extends `    ${infer Rest}`
  ? Words<Rest, Done>
  : Text extends `${infer Word} ${infer Rest}`
    ? Words<Rest, Word extends '' ? Done : [...Done, Word]>
    : Text extends ''
      ? Done
      : [...Done, Text & string];

/** A name in backticks keeps its first backtick as a mark, and a comment becomes one quote. */
type Tokens<Text> = Text extends `${infer A}\`${infer Name}\`${infer B}`
  ? [...Tokens<A>, `\`${Name}`, ...Tokens<B>]
  : Text extends `${infer A}'${string}'${infer B}`
    ? [...Tokens<A>, "'", ...Tokens<B>]
    : Words<Spaced<Text>>;

type Unit = 'day' | 'hour' | 'minute' | 'second';
type Qualifier = Unit | 'to' | 'without' | 'time' | 'zone' | 'comment' | "'";

/** Skips what does not change a value's type: sizes, units and comments. */
type Skip<T> = T extends ['(', string, ')', ...infer Rest] | ['(', string, ',', string, ')', ...infer Rest]
  ? Rest
  : T extends [infer Word extends string, ...infer Rest]
    ? Lowercase<Word> extends Qualifier
      ? Skip<Rest>
      : T
    : T;

type ParseType<T, L extends Longs> = T extends [infer Word extends string, ...infer Rest]
  ? Rest extends ['<', ...infer Inside]
    ? ParseNested<Lowercase<Word>, Inside, L>
    : Lowercase<Word> extends keyof Atomic<L>
      ? [Atomic<L>[Lowercase<Word>], Skip<Rest>]
      : false
  : false;

type ParseNested<Word, T, L extends Longs> = Word extends 'struct'
  ? ParseFields<T, L> extends [infer Fields, ['>', ...infer Rest]]
    ? [Row<Fields>, Rest]
    : false
  : [Word, ParseType<T, L>] extends ['array', [infer Element, ['>', ...infer Rest]]]
    ? [(Element | null)[], Rest]
    : [Word, ParseType<T, L>] extends ['map', [infer Key, [',', ...infer More]]]
      ? ParseType<More, L> extends [infer Value, ['>', ...infer Rest]]
        ? [Map<Key, Value | null>, Rest]
        : false
      : false;

type NotNull<T> = T extends [infer A extends string, infer B extends string, ...infer Rest]
  ? Lowercase<`${A} ${B}`> extends 'not null'
    ? [false, Skip<Rest>]
    : [true, Skip<T>]
  : [true, T];

type ParseFields<T, L extends Longs, Done = unknown> = T extends [infer Name extends string, ...infer Typed]
  ? ParseType<Typed extends [':', ...infer Rest] ? Rest : Typed, L> extends [infer Value, infer After]
    ? NotNull<After> extends [infer Nullable, infer Rest]
      ? Record<Name extends `\`${infer Bare}` ? Bare : Name, OrNull<Value, Nullable>> extends infer Field
        ? Rest extends [',', ...infer More]
          ? ParseFields<More, L, Done & Field>
          : [Flat<Done & Field>, Rest]
        : false
      : false
    : false
  : false;

/** A type that is not a struct is the one field `value`. */
type Wrapped<Value> = [Value] extends [RowMethods<infer Fields>] ? Fields : { value: Value | null };

type TextFields<T, L extends Longs> =
  ParseType<T, L> extends [infer Value, []]
    ? Wrapped<Value>
    : ParseFields<T, L> extends [infer Fields, []]
      ? Fields
      : AnyFields;

/** Strings that the parser here would misread. */
type Unparsed = `${string}${'``' | '\\' | "''" | '"' | '--' | '/*'}${string}`;

// Inference.

/** What a value of this static type is read back as. */
type Inferred<Value, L extends Longs> = unknown extends Value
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
  Value extends RowMethods<infer Fields>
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

type Scalar = string | number | bigint | boolean | Date | Uint8Array | ArrayBuffer;

type InferredFields<Item, L extends Longs> = [Item] extends [never]
  ? AnyFields
  : [Item] extends [Scalar]
    ? { value: Inferred<Item, L> }
    : [Item] extends [readonly unknown[]]
      ? Record<`_${number}`, unknown>
      : [Item] extends [RowMethods<infer Fields>]
        ? ObjectFields<Fields, L>
        : [Item] extends [Iterable<unknown>]
          ? AnyFields
          : [KeyOfAny<Item>] extends [never]
            ? AnyFields
            : ObjectFields<Item, L>;

type NamedFields<Item, Names extends readonly string[], L extends Longs> = string extends Names[number]
  ? AnyFields
  : [Item] extends [readonly unknown[]]
    ? Flat<TupleFields<Item, Names, L> & Record<`_${number}`, unknown>>
    : Names[number] extends keyof InferredFields<Item, L>
      ? string extends keyof InferredFields<Item, L>
        ? Record<Names[number], unknown>
        : InferredFields<Item, L>
      : Record<Names[number], unknown>;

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
        : AnyFields;
