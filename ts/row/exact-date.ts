// A Date is an instant in milliseconds. Those that a DataFrame hands out may stand for more: a day or a wall clock, shown
// as if in UTC, or an instant with microseconds. Each carries the rest in a private field, so that it can go back into
// a DataFrame unchanged, and is an ordinary Date to everything else.

const TYPES = ['timestamp', 'timestamp_ntz', 'date'] as const;

export interface ExactTime {
  /** The type that it had. No time zone moves a date or a timestamp_ntz. */
  readonly type: (typeof TYPES)[number];
  /** Microseconds past the Date's millisecond. */
  readonly micros: number;
}

/** A constructor that returns its argument lets a subclass add private fields to any object. */
class Given {
  constructor(target: object) {
    // biome-ignore lint/correctness/noConstructorReturn: that is its purpose.
    return target;
  }
}

class Stamp extends Given {
  /** What the Date held when it was stamped. Once it is set to anything else, the stamp is void. */
  readonly #millis: number;
  /** The microseconds times four, plus the index of the type. */
  readonly #rest: number;

  constructor(date: Date, rest: number) {
    super(date);
    this.#millis = date.getTime();
    this.#rest = rest;
  }

  static read(date: object): ExactTime | undefined {
    if (!(#rest in date) || date.#millis !== Date.prototype.getTime.call(date)) return undefined;
    return { type: TYPES[date.#rest & 3], micros: date.#rest >> 2 };
  }
}

export function exactDate(millis: number, micros: number, type: ExactTime['type']): Date {
  const date = new Date(millis);
  if (micros || type !== 'timestamp') new Stamp(date, 4 * micros + TYPES.indexOf(type));
  return date;
}

export const exactTimeOf = Stamp.read;

/** As `toISOString`, with any microseconds. */
export function exactText(date: Date): string {
  const text = Date.prototype.toISOString.call(date);
  const micros = exactTimeOf(date)?.micros;
  return micros ? `${text.slice(0, -1)}${String(micros).padStart(3, '0')}Z` : text;
}
