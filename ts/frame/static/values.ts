import type { AtomicName, ReadBack } from '../../columns/atomic-types.js';
import type { HasFields, Row } from '../../row/index.js';
import type { ArrayType, DataType, MapType, StructField, StructType } from '../../types/index.js';

/** The fields of a row whose schema is known only at run time. */
export type AnyFields = Record<string, unknown>;

/** Shows an intersection as one object type. */
export type Flat<Fields> = { [Name in keyof Fields]: Fields[Name] } & {};

export type Longs = 'auto' | 'bigint';

/** What each atomic type is read back as, by kind and by keyword. */
export type Atomic<L extends Longs> = ByKind<L> & { [Keyword in keyof Aliases]: ByKind<L>[Aliases[Keyword]] };

type ByKind<L extends Longs> = {
  [Name in AtomicName]: ReadBack<L extends 'bigint' ? bigint : number | bigint>[Name];
};

interface Aliases {
  tinyint: 'byte';
  smallint: 'short';
  int: 'integer';
  bigint: 'long';
  real: 'float';
  dec: 'decimal';
  numeric: 'decimal';
  timestamp_ltz: 'timestamp';
}

export type OrNull<Value, Nullable> = [Nullable] extends [false] ? Value : Value | null;

/** The value of a `DataType`. */
export type ValueOf<Type extends DataType, L extends Longs> = 'void' | 'struct' extends Type['kind']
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

/** A type that is not a struct is the one field `value`. */
export type Wrapped<Value, Nullable = true> = [Value] extends [HasFields<infer Fields>]
  ? Fields
  : { value: OrNull<Value, Nullable> };
