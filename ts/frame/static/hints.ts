// The fields that the options `schemaHints` and `formats` leave.
import type { Options } from '../../options.js';
import type { HasFields, Row } from '../../row/index.js';
import type { Validator } from '../../rule-options.js';
import type { DataType } from '../../types/index.js';
import type { HintList, ParsePath, Tokens, Unparsed, WithoutQuoted } from './text.js';
import type { AnyFields, Flat, Longs } from './values.js';

export type AnyFormats = NonNullable<Options['formats']>;

/** The options that give fields their types. Either is `string` or `AnyFormats` if it is absent or is no literal. */
export interface Typing<Hints extends string = string, Formats extends AnyFormats = AnyFormats> {
  readonly schemaHints?: Hints;
  readonly formats?: Formats;
}

/** `Fields`, which `Schema` gave, under a call's hints and formats, or else under those of its session's `Defaults`. */
export type Hinted<
  Fields,
  Schema,
  Hints extends string,
  Formats extends AnyFormats,
  Defaults extends Typing = Typing,
  L extends Longs = 'auto',
> = WithHints<
  WithFormats<Fields, Schema, string extends keyof Formats ? NonNullable<Defaults['formats']> : Formats>,
  string extends Hints ? NonNullable<Defaults['schemaHints']> : Hints,
  L
>;

type WithHints<Fields, Hints, L extends Longs> = string extends Hints
  ? Fields
  : Hints extends Unparsed
    ? Fields
    : Changed<Fields, HintList<Tokens<Hints>, L>>;

/** A format gives no type to a field that the schema declares. */
type WithFormats<Fields, Schema, Formats> = string extends keyof Formats
  ? Fields
  : [Schema] extends [string | DataType | Validator]
    ? Fields
    : Changed<
        Fields,
        { [Key in keyof Formats]-?: FormatChange<PathOf<`${Key & (string | number)}`>, Formats[Key]> }[keyof Formats]
      >;

type PathOf<Key> = Key extends `${string}\`${string}`
  ? ParsePath<Tokens<Key>> extends [infer Path, []]
    ? Path
    : [Key]
  : Key extends `${infer Name}.${infer Rest}`
    ? [Name, ...Extract<PathOf<Rest>, unknown[]>]
    : [Key];

/** Stands for the type that a field has already. */
interface Unchanged {
  readonly unchanged: true;
}

/** What one hint or format says. `Nullable` is `boolean` where the data decides. */
type Change<Path = unknown, Value = unknown, Nullable = boolean> = [path: Path, value: Value, nullable: Nullable];

type FormatChange<Path, Format> = Change<Path, FormatValue<Format>, 'nullValue' extends keyof Format ? true : boolean>;

type FormatValue<Format> = Format extends string
  ? NamedValue<Format>
  : Format extends readonly string[]
    ? NamedValue<Format[number]>
    : Format extends { readonly format: infer Inner }
      ? FormatValue<Inner>
      : 'format' extends keyof Format
        ? unknown
        : [keyof Format & ('trueValue' | 'falseValue')] extends [never]
          ? [keyof Format & ('decimal' | 'thousands')] extends [never]
            ? Unchanged
            : NamedValue<'number'>
          : boolean;

/** A decimal and a time are read back as strings. */
type NamedValue<Name> = string extends Name
  ? unknown
  : Name extends 'currency' | 'percent'
    ? string
    : Name extends 'boolean'
      ? boolean
      : Name extends 'number'
        ? number | bigint | string
        : Name extends `epoch${string}`
          ? Date
          : WithoutQuoted<Name> extends `${string}${'y' | 'M' | 'd'}${string}`
            ? Date
            : string;

type FirstName<Changes> = Changes extends Change<[infer Name extends string, ...unknown[]]> ? Name : never;

/** The changes within one field, with the rest of their paths. */
type Within<Changes, Name> =
  Changes extends Change<[Name, ...infer Rest], infer Value, infer Nullable> ? Change<Rest, Value, Nullable> : never;

/** A field that the data lacks is null. */
type Changed<Fields, Changes> = Flat<
  { [Name in keyof Fields as Exclude<Name, FirstName<Changes>>]: Fields[Name] } & {
    [Name in FirstName<Changes>]: ChangedValue<Name extends keyof Fields ? Fields[Name] : null, Within<Changes, Name>>;
  }
>;

type ChangedValue<Old, Changes> = [Extract<Changes, Change<[]>>] extends [never]
  ? ChangedParts<Present<Old>, Changes> | NullOf<Old>
  : Changes extends Change<[], infer Value, infer Nullable>
    ?
        | ([Value] extends [Unchanged] ? Old : Narrowed<Value, Old>)
        | ([Nullable] extends [false] ? never : [Nullable] extends [true] ? null : NullOf<Old>)
    : never;

type ChangedParts<Old, Changes> = [Old] extends [never]
  ? 'element' extends FirstName<Changes>
    ? ChangedValue<unknown, Within<Changes, 'element'>>[]
    : Row<Changed<AnyFields, Changes>>
  : Old extends HasFields<infer Fields>
    ? Row<Changed<Fields, Changes>>
    : Old extends readonly (infer Element)[]
      ? ChangedValue<Element, Within<Changes, 'element'>>[]
      : Old;

/** What is known of a value that is not null. */
type Present<Value> = unknown extends Value ? never : NonNullable<Value>;

type NullOf<Value> = null extends Value ? null : never;

/** A declared value, without what the data rules out: a null, and a bigint where it has numbers. */
type Narrowed<Value, Old> = [Present<Old>] extends [never]
  ? Value
  : [Value, Present<Old>] extends [HasFields<infer Fields>, HasFields<infer OldFields>]
    ? Row<{ [Name in keyof Fields]: Name extends keyof OldFields ? Part<Fields[Name], OldFields[Name]> : Fields[Name] }>
    : [Value, Present<Old>] extends [(infer Element)[], (infer OldElement)[]]
      ? Part<Element, OldElement>[]
      : [Value, Present<Old>] extends [Map<infer Key, infer Item>, Map<infer OldKey, infer OldItem>]
        ? Map<Narrowed<Key, OldKey>, Part<Item, OldItem>>
        : [Present<Old>] extends [number]
          ? Exclude<Value, number extends Value ? bigint : never>
          : Value;

type Part<Value, Old> = Narrowed<NonNullable<Value>, Old> | (NullOf<Value> & NullOf<Old>);
