import { isNumeric } from '../columns/atomic-types.js';
import type { Contents } from '../columns/contents.js';
import { valueReader } from '../columns/read.js';
import { ingestRows } from '../formats/objects/read.js';
import type { Settings } from '../options.js';
import { type AnyType, DoubleType, StringType, StructField, StructType } from '../types/index.js';
import { throwingLog } from '../warnings.js';
import { CELL_STYLE, cellText } from './cells.js';
import { type Names, select } from './steps/select.js';
import { stepSettings } from './steps/step.js';

const STATISTICS = ['count', 'mean', 'stddev', 'min', 'max'];

/** Spark's summary of the columns of numbers and of strings among `names`, or among all. Every cell is text. */
export function describe(contents: Contents, names: Names, settings: Settings): Contents {
  const { schema, batches } = names.flat().length > 0 ? select(contents, names) : contents;
  const described = schema.fields.flatMap(({ name, dataType }, at) => {
    if (!isNumeric(dataType) && dataType.kind !== 'string') return [];
    const summary = new Summary(dataType);
    for (const { length, columns } of batches) {
      const read = valueReader(dataType, columns[at], CELL_STYLE);
      for (let index = 0; index < length; index++) summary.add(read(index) as Value | null);
    }
    return { name, cells: summary.cells() };
  });
  const columns = [{ name: 'summary', cells: STATISTICS }, ...described];
  return ingestRows(
    STATISTICS.map((_, row) => columns.map(({ cells }) => cells[row])),
    new StructType(columns.map(({ name }) => new StructField(name, new StringType()))),
    { ...stepSettings(settings), maxFields: Infinity, warnings: throwingLog() },
  );
}

/** A decimal is text. */
type Value = number | bigint | string;

const NUMBER = /^\s*[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?|Infinity|NaN)\s*$/;

const unscaled = (decimal: Value): bigint => BigInt((decimal as string).replace('.', ''));

class Summary {
  readonly #type: AnyType;
  #count = 0;
  #min: Value | undefined;
  #max: Value | undefined;
  /** How many values are numbers. In a column of strings, those that read as one. */
  #numbers = 0;
  #sum = 0;
  #decimalSum = 0n;
  /** Welford's running mean and sum of squared deviations. */
  #mean = 0;
  #squares = 0;

  constructor(type: AnyType) {
    this.#type = type;
  }

  add(value: Value | null): void {
    if (value === null) return;
    this.#count++;
    if (this.#min === undefined || this.#isLess(value, this.#min)) this.#min = value;
    if (this.#max === undefined || this.#isLess(this.#max, value)) this.#max = value;
    if (this.#type.kind === 'string' && !NUMBER.test(value as string)) return;
    if (this.#type.kind === 'decimal') this.#decimalSum += unscaled(value);
    const number = Number(value);
    const deviation = number - this.#mean;
    const shift = deviation / ++this.#numbers;
    this.#sum += number;
    this.#mean += shift;
    this.#squares += deviation * (deviation - shift);
  }

  /** In the order of `STATISTICS`. */
  cells(): (string | null)[] {
    const type = this.#type;
    const n = this.#numbers;
    const double = (value: number) => cellText(new DoubleType(), value, 'UTC');
    const mean = () => (type.kind === 'decimal' ? decimalMean(this.#decimalSum, n, type.scale) : double(this.#sum / n));
    return [
      String(this.#count),
      n > 0 ? mean() : null,
      n > 1 ? double(Math.sqrt(this.#squares / (n - 1))) : null,
      ...[this.#min, this.#max].map((value) => (value === undefined ? null : cellText(type, value, 'UTC'))),
    ];
  }

  /** Spark's order: strings go by code point, and NaN is the greatest number. */
  #isLess(a: Value, b: Value): boolean {
    if (this.#type.kind === 'decimal') return unscaled(a) < unscaled(b);
    if (typeof a !== 'string' || typeof b !== 'string') return a < b || (Number.isNaN(b) && !Number.isNaN(a));
    let at = 0;
    while (at < a.length && a.charCodeAt(at) === b.charCodeAt(at)) at++;
    return (a.codePointAt(at) ?? -1) < (b.codePointAt(at) ?? -1);
  }
}

/** As Spark's `avg`: four more digits after the point, rounded half up. */
function decimalMean(sum: bigint, count: number, scale: number): string {
  const places = Math.min(scale + 4, 38);
  const size = (sum < 0n ? -sum : sum) * 10n ** BigInt(places - scale);
  const mean = (2n * size + BigInt(count)) / BigInt(2 * count);
  const digits = String(mean).padStart(places + 1, '0');
  return `${sum < 0n && mean > 0n ? '-' : ''}${digits.slice(0, -places)}.${digits.slice(-places)}`;
}
