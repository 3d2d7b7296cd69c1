export { type Reject, type Rejects, RowforgeError } from './errors.js';
export { DataFrame } from './frame/data-frame.js';
export type { PandasFrame, SplitFrame } from './frame/pandas.js';
export { RDD } from './frame/rdd.js';
export type { FieldsOf } from './frame/static/index.js';
export type { CsvOptions } from './io/csv/options.js';
export type { CsvWriteOptions } from './io/csv/write.js';
export type { JsonOptions } from './io/json/files.js';
export type { JsonWriteOptions } from './io/json/write.js';
export type { Sink } from './io/sink.js';
export type { Progress, Source } from './io/source.js';
export type { WriteOptions, Writer } from './io/writer.js';
export type { Limits } from './limits.js';
export type { Options } from './options.js';
export { Row, type RowFactory } from './row/index.js';
export type { ReadOptions, RowsOptions, StreamOptions } from './session/formats.js';
export type { Reader } from './session/reader.js';
export { createDataFrame, type Data, Session, SQLContext } from './session/session.js';
export type { SparkContext } from './session/spark-context.js';
export type { FrameStream, StreamReader } from './session/stream-reader.js';
export {
  type AnyType,
  ArrayType,
  BinaryType,
  BooleanType,
  ByteType,
  DataType,
  DateType,
  DayTimeIntervalType,
  DecimalType,
  DoubleType,
  FloatType,
  IntegerType,
  LongType,
  MapType,
  NullType,
  type SchemaInput,
  ShortType,
  StringType,
  StructField,
  StructType,
  TimestampNTZType,
  TimestampType,
} from './types/index.js';
