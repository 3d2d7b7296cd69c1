// The vocabulary that TypeScript and AssemblyScript share. Both compilers read this file, so it holds only enums.

/**
 * The tag of one value in a lane, which says what the value's 8-byte slot holds.
 *
 * A span is two u32: the address and byte length of some text, or the start and count of some child values.
 * In a verbatim lane, every slot is a span of text, whatever its tag.
 */
export enum Kind {
  /** No value was written. The slot is zero, as it is for `Null`: kernels rely on that instead of masking. */
  Missing,
  Null,
  False,
  True,
  /** An f64 from JavaScript. `infer` turns it into `Integer` or `Double`. */
  Number,
  /** An f64 that is a safe integer. */
  Integer,
  Double,
  /** f64 elements of typed arrays, which keep their width. */
  Byte,
  Short,
  Int,
  Float,
  /** An i64 that may be past the safe integers. `infer` makes it `InexactLong` if a double would round it. */
  Long,
  InexactLong,
  /** A span of digits, past 64 bits. */
  BigInteger,
  String,
  Binary,
  /** An f64 of milliseconds since the epoch, from a `Date`. */
  Millis,
  /** Spans of ISO 8601 text, which `verify` parses. */
  Date,
  Timestamp,
  TimestampNtz,
  Interval,
  /** Spans of child values. */
  List,
  Map,
  /** The fields are in child lanes, at the same index. */
  Struct,
  /** Waits for `compact` to take it out. */
  Dropped,
}

/** The Arrow layout that a lane is verified against and packed into. */
export enum Target {
  Void,
  Boolean,
  Byte,
  Short,
  Int,
  Long,
  Float,
  Double,
  Decimal,
  String,
  Binary,
  Date,
  Timestamp,
  TimestampNtz,
  Interval,
  List,
  Map,
  Struct,
}

/** How a lane hangs from its parent. */
export enum Role {
  Root,
  Field,
  Elements,
  /** A struct lane of two fields, key and value, as in Arrow. */
  Entries,
}

/** Where a lane sends the parts of an object or an array. */
export enum Route {
  /** Nowhere: the value is kept whole, as text or to be refused. */
  Whole,
  /** To field lanes by name. An unknown name makes a lane, is ignored, or is refused. */
  AnyFields,
  KnownFields,
  OnlyKnownFields,
  /** To field lanes in order. */
  Positions,
  Elements,
  Entries,
}

/** Why a value or a record was refused. */
export enum Fault {
  None,
  WrongKind,
  OutOfBounds,
  NotNullable,
  /** Text that does not spell a value of the type. */
  Unreadable,
  /** An integer that a double would round. */
  Inexact,
  /** Time finer than a microsecond. */
  TooFine,
  RepeatedKey,
  ExtraField,
  WrongLength,
  TooDeep,
  TooLong,
  /** From here on the record is not well-formed text. */
  BadUtf8,
  ExpectedValue,
  ExpectedKey,
  ExpectedColon,
  ExpectedComma,
  ExpectedLineEnd,
  BadNumber,
  BadString,
  BadEscape,
  UnclosedQuote,
  TextAfterQuote,
  ExtraCells,
}

/** The i32 words in which `pack` says where a column's buffers lie in the output. -1 means no such buffer. */
export enum Packed {
  NullCount,
  Validity,
  Offsets,
  Values,
  ValueBytes,
  Words,
}

/** How JSON records follow one another. */
export enum Layout {
  /** One to a line. */
  Lines,
  /** Each may span lines. */
  Documents,
  /** Inside an array. */
  Elements,
}

/** One step of a compiled date pattern. A step is two bytes: this, then a count of letters or a literal byte. */
export enum Step {
  End,
  Literal,
  Year,
  Month,
  Day,
  Hour,
  ClockHour,
  Minute,
  Second,
  Fraction,
  Meridiem,
  Weekday,
  Offset,
}
