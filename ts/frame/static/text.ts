import type { Row } from '../../row/index.js';
import type { AnyFields, Atomic, Flat, Longs, OrNull, Wrapped } from './values.js';

// A datatype string. It is cut into tokens, and each parser gives `[result, the tokens left]`, or false.

/** The compiler allows 1,000 steps. A string that needs more is left unparsed. */
type MaxSteps = 990;

type Replace<
  Text,
  Old extends string,
  New extends string,
  Done extends string = '',
  Steps extends 0[] = [],
> = Steps['length'] extends MaxSteps
  ? '?'
  : Text extends `${infer A}${Old}${infer B}`
    ? Replace<B, Old, New, `${Done}${A}${New}`, [...Steps, 0]>
    : `${Done}${Text & string}`;

type Spaced<Text, Marks = [',', ':', '<', '>', '(', ')', '.']> = Marks extends [
  infer Mark extends string,
  ...infer More,
]
  ? Spaced<Replace<Text, Mark, ` ${Mark} `>, More>
  : Replace<Replace<Replace<Text, '\n', ' '>, '\r', ' '>, '\t', ' '>;

type Trimmed<Text> = Text extends ` ${infer Rest}` ? Trimmed<Rest> : Text;

type Words<Text, Done extends unknown[]> = Done['length'] extends MaxSteps
  ? ['?']
  : Trimmed<Text> extends `${infer Word} ${infer Rest}`
    ? Words<Rest, [...Done, Word]>
    : Trimmed<Text> extends ''
      ? Done
      : [...Done, Trimmed<Text>];

/** A name in backticks keeps its first backtick as a mark. */
export type Tokens<Text, Done extends unknown[] = []> = Done extends ['?', ...unknown[]]
  ? Done
  : Text extends `${infer A}\`${infer Name}\`${infer B}`
    ? Words<Spaced<WithoutQuoted<A>>, Done> extends infer Before extends unknown[]
      ? Tokens<B, Before['length'] extends MaxSteps ? ['?'] : [...Before, `\`${Name}`]>
      : never
    : Words<Spaced<WithoutQuoted<Text>>, Done>;

/** Each text in quotes, such as a comment, becomes `#`. */
export type WithoutQuoted<Text, Done extends string = ''> = Text extends `${infer A}'${string}'${infer B}`
  ? WithoutQuoted<B, `${Done}${A} # `>
  : `${Done}${Text & string}`;

type Unit = 'day' | 'hour' | 'minute' | 'second';
type Qualifier = Unit | 'to' | 'with' | 'local' | 'without' | 'time' | 'zone' | 'comment' | '#';

/** Skips what does not change a value's type: sizes, units and comments. */
type Skip<T> = T extends ['(', string, ')', ...infer Rest]
  ? Rest
  : T extends ['(', string, ',', string, ')', ...infer Rest]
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
      ? Record<Bare<Name>, OrNull<Value, Nullable>> extends infer Field
        ? Rest extends [',', ...infer More]
          ? ParseFields<More, L, Done & Field>
          : [Flat<Done & Field>, Rest]
        : false
      : false
    : false
  : false;

export type TextFields<T, L extends Longs> =
  ParseType<T, L> extends [infer Value, []]
    ? Wrapped<Value>
    : ParseFields<T, L> extends [infer Fields, []]
      ? Fields
      : ParseType<T, L> extends [infer Value, infer After]
        ? NotNull<After> extends [false, []]
          ? Wrapped<Value, false>
          : AnyFields
        : AnyFields;

type Bare<Name extends string> = Name extends `\`${infer Inside}` ? Inside : Name;

export type ParsePath<T, Done extends unknown[] = []> = T extends [infer Name extends string, ...infer Rest]
  ? Rest extends ['.', ...infer More]
    ? ParsePath<More, [...Done, Bare<Name>]>
    : [[...Done, Bare<Name>], Rest]
  : false;

/** The hints, as a union of `[path, value, nullable]`, where `nullable` is false or `boolean`. It stops at a fault. */
export type HintList<T, L extends Longs, Done = never> =
  ParsePath<T> extends [infer Path, infer Typed]
    ? ParseType<Typed extends [':', ...infer Rest] ? Rest : Typed, L> extends [infer Value, infer After]
      ? NotNull<After> extends [infer Nullable, infer Rest]
        ? HintList<Rest extends [',', ...infer More] ? More : [], L, Done | [Path, Value, Nullable | false]>
        : Done
      : Done
    : Done;

/** Strings that the parser here would misread. */
export type Unparsed = `${string}${'``' | '\\' | "''" | '"' | '--' | '/*'}${string}`;
