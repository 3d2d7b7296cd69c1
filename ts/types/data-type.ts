import { checkFlag, checkRange, invalidArgument } from '../argument.js';
import { DEFAULT_LIMITS, type Limits } from '../limits.js';
import { DEFAULT_SETTINGS, resolveSettings } from '../options.js';
import { rememberAdded } from './added.js';
import type { Metadata, TypeDescription } from './description.js';
import { fieldDDL, simpleString, treeString } from './format.js';
import { fieldJson, fromJson, frozenMetadata, toJson } from './json.js';
import { fromJsonSchema } from './json-schema.js';
import { parseTypeText, splitNotNull } from './parse.js';

// The classes share a file because the base class's static methods make its subclasses. Their text and JSON forms are
// in parse.ts, format.ts and json.ts.

/** Every concrete type. `switch (type.kind)` narrows it. */
export type AnyType =
  | NullType
  | BooleanType
  | ByteType
  | ShortType
  | IntegerType
  | LongType
  | FloatType
  | DoubleType
  | DecimalType
  | StringType
  | BinaryType
  | DateType
  | TimeType
  | TimestampType
  | TimestampNTZType
  | DayTimeIntervalType
  | ArrayType<AnyType>
  | MapType<AnyType, AnyType>
  | StructType<readonly StructField<string, AnyType>[]>;

function instantiate(type: TypeDescription): AnyType {
  switch (type.kind) {
    case 'decimal':
      return new DecimalType(type.precision, type.scale);
    case 'time':
      return new TimeType(type.precision);
    case 'interval':
      return new DayTimeIntervalType(type.startField, type.endField);
    case 'array':
      return new ArrayType(instantiate(type.elementType), type.containsNull);
    case 'map':
      return new MapType(instantiate(type.keyType), instantiate(type.valueType), type.valueContainsNull);
    case 'struct':
      return new StructType(
        type.fields.map(
          (field) => new StructField(field.name, instantiate(field.dataType), field.nullable, field.metadata),
        ),
      );
    default:
      return new CLASSES_WITHOUT_PARAMETERS[type.kind]();
  }
}

const parseDataType = (text: string, limits: Limits): AnyType => instantiate(parseTypeText(text, limits));

const limitsOf = (given?: Partial<Limits>): Limits => resolveSettings(DEFAULT_SETTINGS, given);

/**
 * The base of Spark's data types. Every type is immutable.
 *
 * @example
 * DataType.fromDDL('array<int>').equals(new ArrayType(new IntegerType())); // true
 */
export abstract class DataType {
  abstract readonly kind: string;

  /** Parses a datatype string such as `'name: string, age: int'`. */
  static fromDDL(text: string, limits?: Partial<Limits>): AnyType {
    if (typeof text !== 'string') throw invalidArgument('a datatype string', 'a string', text);
    return parseDataType(text, limitsOf(limits));
  }

  /** Reads Spark's JSON form of a type, as text or parsed. */
  static fromJson(json: string | object, limits?: Partial<Limits>): AnyType {
    return instantiate(fromJson(json, limitsOf(limits)));
  }

  /** Translates a JSON Schema, such as Zod's `z.toJSONSchema(…)`. What no type can express is refused by name. */
  static fromJsonSchema(schema: object, limits?: Partial<Limits>): AnyType {
    return instantiate(fromJsonSchema(schema, limitsOf(limits)));
  }

  /** PySpark's name for the class, such as `'integer'` or `'array'`. */
  typeName(): string {
    return this.kind === 'interval' ? 'daytimeinterval' : this.kind;
  }

  /** The short form, such as `'array<int>'`. It leaves out nullability. */
  simpleString(): string {
    return simpleString(this as DataType as AnyType);
  }

  /** Spark's JSON form, as a value. */
  jsonValue(): string | object {
    return toJson(this as DataType as AnyType);
  }

  /** Spark's JSON form, as text. */
  json(): string {
    return JSON.stringify(this.jsonValue());
  }

  /** Whether `other` is the same type, with the same nullability and metadata. */
  equals(other: unknown): boolean {
    return this === other || (other instanceof DataType && this.json() === other.json());
  }

  toJSON(): string | object {
    return this.jsonValue();
  }

  toString(): string {
    return this.simpleString();
  }
}

function atomic<const Kind extends string>(kind: Kind): new () => DataType & { readonly kind: Kind } {
  return class extends DataType {
    readonly kind = kind;
    constructor() {
      super();
      Object.freeze(this);
    }
  };
}

/** `void`: every value is null. */
export class NullType extends atomic('void') {}
/** `boolean`. */
export class BooleanType extends atomic('boolean') {}
/** `tinyint`: 8 bits, signed. */
export class ByteType extends atomic('byte') {}
/** `smallint`: 16 bits, signed. */
export class ShortType extends atomic('short') {}
/** `int`: 32 bits, signed. */
export class IntegerType extends atomic('integer') {}
/** `bigint`: 64 bits, signed. */
export class LongType extends atomic('long') {}
/** `float`: 32 bits. */
export class FloatType extends atomic('float') {}
/** `double`: 64 bits. */
export class DoubleType extends atomic('double') {}
/** `string`: UTF-8 text. */
export class StringType extends atomic('string') {}
/** `binary`: bytes. */
export class BinaryType extends atomic('binary') {}
/** `date`: a day of the calendar. */
export class DateType extends atomic('date') {}
/** `timestamp`: an instant, to the microsecond. */
export class TimestampType extends atomic('timestamp') {}
/** `timestamp_ntz`: a date and time of day in no zone, to the microsecond. */
export class TimestampNTZType extends atomic('timestamp_ntz') {}

const CLASSES_WITHOUT_PARAMETERS = {
  void: NullType,
  boolean: BooleanType,
  byte: ByteType,
  short: ShortType,
  integer: IntegerType,
  long: LongType,
  float: FloatType,
  double: DoubleType,
  string: StringType,
  binary: BinaryType,
  date: DateType,
  timestamp: TimestampType,
  timestamp_ntz: TimestampNTZType,
};

/** A child declared only as `DataType` is typed as `AnyType`, which every DataType is. */
function typed<Type>(name: string, value: Type | DataType): Type {
  if (value instanceof DataType) return value as Type;
  throw invalidArgument(name, 'a DataType such as new StringType()', value);
}

/** `decimal(p,s)`: `precision` digits, of which `scale` follow the point. */
export class DecimalType extends DataType {
  readonly kind = 'decimal';
  readonly precision: number;
  readonly scale: number;

  constructor(precision = 10, scale = 0) {
    super();
    this.precision = checkRange('precision', precision, 1, 38);
    this.scale = checkRange('scale', scale, 0, precision);
    Object.freeze(this);
  }
}

/** `time(p)`: a time of day in no zone, with `precision` digits after the second's point. */
export class TimeType extends DataType {
  readonly kind = 'time';
  readonly precision: number;

  constructor(precision = 6) {
    super();
    this.precision = checkRange('precision', precision, 0, 9);
    Object.freeze(this);
  }
}

/** `interval day to second`: a duration, to the microsecond. Its two fields are units, such as `HOUR`. */
export class DayTimeIntervalType extends DataType {
  static readonly DAY = 0;
  static readonly HOUR = 1;
  static readonly MINUTE = 2;
  static readonly SECOND = 3;
  readonly kind = 'interval';
  readonly startField: number;
  readonly endField: number;

  constructor(startField?: number, endField: number = startField ?? 3) {
    super();
    this.startField = checkRange('startField', startField ?? 0, 0, 3);
    this.endField = checkRange('endField', endField, this.startField, 3);
    Object.freeze(this);
  }
}

/** `array<T>`. */
export class ArrayType<Element extends AnyType = AnyType, Nulls extends boolean = boolean> extends DataType {
  readonly kind = 'array';
  readonly elementType: Element;
  readonly containsNull: Nulls;

  constructor(elementType: Element | DataType, containsNull: Nulls = true as Nulls) {
    super();
    this.elementType = typed('elementType', elementType);
    this.containsNull = checkFlag('containsNull', containsNull);
    Object.freeze(this);
  }
}

/** `map<K,V>`. A key is never null. */
export class MapType<
  Key extends AnyType = AnyType,
  Value extends AnyType = AnyType,
  Nulls extends boolean = boolean,
> extends DataType {
  readonly kind = 'map';
  readonly keyType: Key;
  readonly valueType: Value;
  readonly valueContainsNull: Nulls;

  constructor(keyType: Key | DataType, valueType: Value | DataType, valueContainsNull: Nulls = true as Nulls) {
    super();
    this.keyType = typed('keyType', keyType);
    this.valueType = typed('valueType', valueType);
    this.valueContainsNull = checkFlag('valueContainsNull', valueContainsNull);
    Object.freeze(this);
  }
}

/**
 * A named field of a struct. `metadata` is any JSON object, and is copied.
 *
 * @example
 * new StructField('id', new LongType(), false, { comment: 'Primary key' });
 */
export class StructField<
  Name extends string = string,
  Type extends AnyType = AnyType,
  Nullable extends boolean = boolean,
> {
  readonly name: Name;
  readonly dataType: Type;
  readonly nullable: Nullable;
  readonly metadata: Metadata;

  constructor(
    name: Name,
    dataType: Type | DataType,
    nullable: Nullable = true as Nullable,
    metadata?: Metadata | null,
  ) {
    if (typeof name !== 'string') throw invalidArgument('a field name', 'a string', name);
    this.name = name;
    this.dataType = typed('dataType', dataType);
    this.nullable = checkFlag('nullable', nullable);
    this.metadata = frozenMetadata(metadata);
    Object.freeze(this);
  }

  simpleString(): string {
    return `${this.name}:${this.dataType.simpleString()}`;
  }

  json(): string {
    return JSON.stringify(fieldJson(this));
  }

  equals(other: unknown): boolean {
    return other instanceof StructField && this.json() === other.json();
  }
}

/**
 * `struct<…>`, and the schema of a DataFrame.
 *
 * @example
 * const schema = new StructType().add('name', new StringType()).add('age', 'int', false);
 * schema.toDDL(); // 'name STRING,age INT NOT NULL'
 */
export class StructType<const Fields extends readonly StructField[] = readonly StructField[]> extends DataType {
  readonly kind = 'struct';
  readonly fields: Fields;

  constructor(fields: Fields = [] as readonly StructField[] as Fields) {
    super();
    if (!Array.isArray(fields)) throw invalidArgument('fields', 'an array of StructFields', fields);
    for (const field of fields) {
      if (!(field instanceof StructField)) throw invalidArgument('each field', 'a StructField', field);
    }
    this.fields = Object.freeze(fields.slice()) as readonly StructField[] as Fields;
    Object.freeze(this);
  }

  /** `fieldNames()`. */
  get names(): string[] {
    return this.fieldNames();
  }

  fieldNames(): string[] {
    return this.fields.map((field) => field.name);
  }

  /** A new struct with one more field. This one does not change. */
  add<Field extends StructField>(field: Field): StructType<readonly [...Fields, Field]>;
  add<Name extends string, Type extends DataType | string, Nullable extends boolean = true>(
    name: Name,
    dataType: Type,
    nullable?: Nullable,
    metadata?: Metadata | null,
  ): StructType<readonly [...Fields, StructField<Name, Type extends AnyType ? Type : AnyType, Nullable>]>;
  add(
    field: StructField | string,
    type?: DataType | string,
    nullable?: boolean,
    metadata?: Metadata | null,
  ): StructType {
    const [text, mayBeNull] = typeof type === 'string' ? splitNotNull(type, DEFAULT_LIMITS) : [undefined, true];
    const dataType = text === undefined ? (type as AnyType) : parseDataType(text, DEFAULT_LIMITS);
    const added =
      field instanceof StructField ? field : new StructField(field, dataType, mayBeNull && nullable, metadata);
    rememberAdded(this, added.name);
    return new StructType([...this.fields, added]);
  }

  /** The column list of Spark's SQL, which `DataType.fromDDL` reads. */
  toDDL(): string {
    return this.fields.map((field) => fieldDDL(field, ' ')).join(',');
  }

  /** The text of `printSchema`, down to `maxDepth` levels when that is above 0. */
  treeString(maxDepth = 0): string {
    return treeString(this, maxDepth);
  }
}

// TypeScript has no form for a class that can be called, except in a declaration file. So each name is bound anew here,
// and build/declarations.js adds the call signatures.
// biome-ignore-start lint/suspicious/noClassAssign: see above
// @ts-expect-error
NullType = callable(NullType);
// @ts-expect-error
BooleanType = callable(BooleanType);
// @ts-expect-error
ByteType = callable(ByteType);
// @ts-expect-error
ShortType = callable(ShortType);
// @ts-expect-error
IntegerType = callable(IntegerType);
// @ts-expect-error
LongType = callable(LongType);
// @ts-expect-error
FloatType = callable(FloatType);
// @ts-expect-error
DoubleType = callable(DoubleType);
// @ts-expect-error
StringType = callable(StringType);
// @ts-expect-error
BinaryType = callable(BinaryType);
// @ts-expect-error
DateType = callable(DateType);
// @ts-expect-error
TimeType = callable(TimeType);
// @ts-expect-error
TimestampType = callable(TimestampType);
// @ts-expect-error
TimestampNTZType = callable(TimestampNTZType);
// @ts-expect-error
DecimalType = callable(DecimalType);
// @ts-expect-error
DayTimeIntervalType = callable(DayTimeIntervalType);
// @ts-expect-error
ArrayType = callable(ArrayType);
// @ts-expect-error
MapType = callable(MapType);
// @ts-expect-error
StructField = callable(StructField);
// @ts-expect-error
StructType = callable(StructType);
// biome-ignore-end lint/suspicious/noClassAssign: see above

/**
 * A class that may also be called without `new`, as in Python. `instanceof` and `extends` work as before.
 * It is no Proxy, because V8 gives each object that a Proxy constructs a hidden class of its own.
 */
function callable<Class extends new (...given: never[]) => object>(Plain: Class): Class {
  function Callable(...given: never[]): object {
    const isSubclass = new.target !== undefined && new.target !== Callable;
    return isSubclass ? Reflect.construct(Plain, given, new.target) : new Plain(...given);
  }
  Object.defineProperties(Callable, Object.getOwnPropertyDescriptors(Plain));
  Object.setPrototypeOf(Callable, Object.getPrototypeOf(Plain));
  Plain.prototype.constructor = Callable;
  return Callable as unknown as Class;
}
