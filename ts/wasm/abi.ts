// The vocabulary that TypeScript and AssemblyScript share. Both compilers read this file, so it holds only enums,
// sets of their members and predicates on them. No code depends on the order of the members.

/**
 * The tag of one value in a lane, which says what the value's 8-byte slot holds.
 *
 * A span is two u32: the address and byte length of some text, or the start and count of some child values.
 * In a verbatim lane, every slot is a span of text, whatever its tag.
 */
export enum Kind {
  /** No value was written. The slot is zero, as it is for `Null`: kernels rely on that instead of masking. */
  Missing = 0,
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
  /** A span of a number's text, which has more digits than a double keeps, or was given as a decimal. */
  Decimal,
  /** A span of a number's text, which no type holds: it is beyond a double, or an integer of over 38 digits. */
  OutOfRange,
  String,
  /** A span of a cell that is blank or a word such as `NA`: text in a string column, and null in any other. */
  NullWord,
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

// A set of kinds is a number with one bit for each, so there is room for 32 kinds.
export const NULLS = (1 << Kind.Missing) | (1 << Kind.Null);
export const NO_VALUE = NULLS | (1 << Kind.Dropped);
export const NULL_WORDS = 1 << Kind.NullWord;
export const BOOLEANS = (1 << Kind.False) | (1 << Kind.True);
export const COMPOSITES = (1 << Kind.List) | (1 << Kind.Map) | (1 << Kind.Struct);
/** Numbers whose slot is an f64. */
export const F64_NUMBERS =
  (1 << Kind.Number) |
  (1 << Kind.Integer) |
  (1 << Kind.Double) |
  (1 << Kind.Byte) |
  (1 << Kind.Short) |
  (1 << Kind.Int) |
  (1 << Kind.Float);
/** Numbers whose slot is an i64. */
export const I64_NUMBERS = (1 << Kind.Long) | (1 << Kind.InexactLong);
/** Numbers whose slot is a span of their text. */
export const TEXT_NUMBERS = (1 << Kind.BigInteger) | (1 << Kind.Decimal) | (1 << Kind.OutOfRange);
/** Dates, times and intervals whose slot is a span of ISO 8601 text. */
export const TEXT_TIMES = (1 << Kind.Date) | (1 << Kind.Timestamp) | (1 << Kind.TimestampNtz) | (1 << Kind.Interval);

// @inline
export function isNull(kind: Kind): boolean {
  return ((1 << kind) & NULLS) !== 0;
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
  Time,
  Timestamp,
  TimestampNtz,
  Interval,
  List,
  Map,
  Struct,
}

export function isInteger(target: Target): boolean {
  return target === Target.Byte || target === Target.Short || target === Target.Int || target === Target.Long;
}

export function isFloat(target: Target): boolean {
  return target === Target.Float || target === Target.Double;
}

/** An integer or a float, which a slot holds as a number. A decimal is read from text. */
export function isNumber(target: Target): boolean {
  return isInteger(target) || isFloat(target);
}

export function isTemporal(target: Target): boolean {
  return (
    target === Target.Date ||
    target === Target.Timestamp ||
    target === Target.TimestampNtz ||
    target === Target.Interval
  );
}

export function isNested(target: Target): boolean {
  return target === Target.List || target === Target.Map || target === Target.Struct;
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

/** The set of routes that send an object's members to field lanes. */
export const ROUTES_BY_NAME = (1 << Route.AnyFields) | (1 << Route.KnownFields) | (1 << Route.OnlyKnownFields);

/** Why a value or a record was refused. */
export enum Fault {
  None = 0,
  WrongKind,
  OutOfBounds,
  NotNullable,
  /** Text that is not a value of the type. */
  Unreadable,
  /** A number that its type would round. */
  Inexact,
  /** Time finer than a microsecond. */
  TooFine,
  /** An amount in another currency than the first of its column. */
  OtherCurrency,
  RepeatedKey,
  ExtraField,
  WrongLength,
  TooDeep,
  TooLong,
  /** A `RowWarning` that the options make a fault. */
  Warning,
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

/** Why a value or a row was taken with a warning. A set of these is a number with one bit for each. */
export enum RowWarning {
  IgnoredField,
  IgnoredGetter,
  ByPosition,
  RepeatedKey,
  LoneSurrogate,
  MixedKinds,
  ShortRow,
  EmptyRow,
  TrailingSeparator,
  StrayQuote,
  BackslashEscape,
  /** A declared float or decimal does not keep every digit. */
  Rounded,
  /** Nor does a double keep those of a `Kind.Decimal`. */
  TooManyDigits,
  /** Digits around an `e`, which may be a code. */
  BareExponent,
  DecimalComma,
  NullWord,
  TimeDropped,
  LocalMidnight,
  OffsetDropped,
  /** A wall time that a change of offset repeats or skips. */
  ClockChange,
  /** A `Date` whose time on this machine is not the one that is stored. */
  LocalTime,
  /** An amount such as `1.200`, in a column that never shows its decimal mark. */
  AmbiguousAmount,
  /** A date that shows the order of day and month for its whole column. */
  DayOrder,
}

/** What a dialect of CSV does beyond its marks. A set of these is their sum. */
export enum CsvRule {
  SkipEmptyRows = 1,
  /** Runs of spaces and tabs separate the cells, and those at the ends of a line do not count. */
  Aligned = 2,
  /** A cell without quotes loses its spaces and tabs at that end. */
  TrimStart = 4,
  TrimEnd = 8,
  /** Empty cells past the last column are no fault. With `ExpectTrailing` they are no warning either. */
  TrailingSeparators = 16,
  ExpectTrailing = 32,
  /** A row with a broken quote is tried as `Quoting.Backslash`. */
  TryBackslash = 64,
  /** A row with text after a closing quote is tried with such quotes as text. */
  KeepStrayQuotes = 128,
  /** So is a row whose quote never closes, and the result stands even if it does not fill the columns. */
  KeepAllQuotes = 256,
}

/** How the quotes of one row of CSV are read, in the order that they are tried. */
export enum Quoting {
  AsGiven,
  /** `"say \"hi\""` is `say "hi"`. */
  Backslash,
  /** `"say "hi""` is `say "hi"`. */
  InnerAsText,
  /** `"Heroes" live` is just that. */
  StrayAsText,
}

/** The i32 words in which `splitRow` describes a row of CSV. */
export enum RowWord {
  /** The address of its line break. */
  End,
  /** The furthest address that was looked at. It lies past the end if a quote was tried and found broken. */
  Reach,
  CellCount,
  /** The same without the empty cells at its end. Past the capacity, white space counts as empty. */
  UsedCount,
  QuotedCount,
  EscapeCount,
  Fault,
  /** The address of the fault, or else of the first cell that there was no room for. */
  FaultAt,
}

/** The i32 words in which `splitRow` describes a cell. */
export enum CellWord {
  Text,
  Length,
  IsQuoted,
  Size,
}

/** What a column of CSV has for a decimal point. */
export enum DecimalMark {
  Point,
  Comma,
  /** A comma that the column's first cells showed, in a file that is not expected to have one. */
  GuessedComma,
  /** A comma that only other columns showed. `15,000`, which may be thousands, is then no number. */
  PossibleComma,
  /** The same in a file that semicolons separate, where a comma needs no warning. */
  LikelyComma,
}

/**
 * What a column of CSV has shown about how its values are written. The first cell that shows a fact settles it, and a
 * cell with two readings needs the fact that chooses one. Each member is a bit of a set, which fits 16 bits.
 */
export enum Fact {
  DecimalPoint = 1,
  DecimalComma = 2,
  /** Either of those. `15,000` needs it. */
  DecimalMark = 4,
  /** The comma first came below the head of the file, in a column that had no fraction until then. */
  LateComma = 8,
  /** Groups of digits make an amount. `123 456 789` needs it, since it may be a code. */
  Amounts = 16,
  DayFirst = 32,
  MonthFirst = 64,
  /** Either of those. `03/04/2024` needs it. */
  DayOrder = 128,
  /** No cell shows it. A year of two digits needs it. */
  Century = 256,
  /** The forms that cells had, for `explainSchema`. */
  GroupedNumbers = 512,
  LooseNumbers = 1024,
  LocalTimes = 2048,
  /** The rest are the host's to tell. A cell may wait for a later one. */
  MayWait = 4096,
  /** No earlier batch had a fraction. */
  NoFractions = 8192,
  /** A date with dots has its day first, as it has wherever the decimal mark is a comma. */
  DotsDayFirst = 16384,
  /** `68.351` is a fraction, with a warning, if it cannot wait. */
  AssumesPoint = 32768,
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
export enum RecordLayout {
  /** One to a line. */
  Lines,
  /** Each may span lines. */
  Documents,
  /** Inside an array. */
  Elements,
}

/** What `formats` makes of a field's values. */
export enum FormatKind {
  /** Only words for null. */
  None,
  Pattern,
  Epoch,
  Number,
  Currency,
  Percent,
  Boolean,
}

/** The i32 words that tell the kernels how a field is written, and in which they keep what its values have shown. */
export enum FormatWord {
  Kind,
  /** The address of the steps of each pattern, with one more `Step.End` after the last. */
  Patterns,
  /** The `IsoForm`s that are read besides. */
  IsoForms,
  /** Whether a pattern may match a number, as yyyyMMdd does. */
  MatchesNumbers,
  /** Whether a pattern has a digit among its literals. */
  MatchesDigits,
  /** The latest year that two digits can mean. */
  YearMax,
  /** The digits of a second that the unit of an epoch time has: 0, 3, 6 or 9. */
  EpochPlaces,
  /** The addresses of two lists, as assembly/formats/words.ts describes them, or 0. */
  TrueWords,
  FalseWords,
  /** The byte that groups digits, 0 for none, or -1 for any. */
  Thousands,
  /** The decimal mark that the rest of the file suggests, or 0. */
  LikelyPoint,
  /** Whether an amount such as `1.200` may wait for a later one to show the decimal mark. */
  MayWait,
  /** From here to `Shapes`, what the values have shown. The decimal mark, or 0 while it may be either. */
  Point,
  /** The marks of the amounts that have waited: 1 for a dot and 2 for a comma. */
  WaitingMarks,
  /** The decimal mark if no amount shows one. */
  AssumedPoint,
  /** The most places after the point, among the amounts that have not waited. */
  Scale,
  /** The bytes of the first currency. */
  CurrencyLow,
  CurrencyHigh,
  /** The kernels' own. */
  Shapes,
  Amounts,
  Size,
}

/** The forms of ISO 8601. A set of these is their sum. */
export enum IsoForm {
  Date = 1,
  Timestamp = 2,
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

/** The set of steps that a pattern without a time of day can have. */
export const DATE_STEPS =
  (1 << Step.Literal) | (1 << Step.Year) | (1 << Step.Month) | (1 << Step.Day) | (1 << Step.Weekday);
