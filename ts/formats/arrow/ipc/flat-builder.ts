/** In the place of a field's width: its value is the position of a table, a vector or a string. */
export const LINK = 0;

/**
 * A field of a table: its number as the .fbs file lists it, its width in bytes, and its value. It is left out if that is
 * `absent`, the default of the .fbs file, which unless given is 0.
 */
export type FlatField = readonly [field: number, width: 1 | 2 | 4 | 8 | typeof LINK, value: number, absent?: number];

/**
 * Writes a FlatBuffer. Links point forward, so it is written from its end, and what a table links to is added before
 * the table. Each method gives a position, which is the distance from the end.
 */
export class FlatBuilder {
  /** Keeps the optimised code of the class between calls, as ts/ingest/hidden-classes.ts explains. */
  static readonly retained = new FlatBuilder();
  #bytes = new Uint8Array(1024);
  #size = 0;
  #widest = 4;
  /** The position of each vtable, by its numbers. Tables with the same layout share one. */
  readonly #vtables = new Map<string, number>();

  string(text: string): number {
    const utf8 = new TextEncoder().encode(text);
    this.#number(1, 0);
    this.#align(4, utf8.length);
    this.#size += utf8.length;
    this.#bytes.set(utf8, this.#bytes.length - this.#size);
    return this.#number(4, utf8.length);
  }

  tables(positions: readonly number[]): number {
    for (let index = positions.length - 1; index >= 0; index--) this.#link(positions[index]);
    return this.#number(4, positions.length);
  }

  /** A vector of structs that are each `width` 64-bit numbers, given flattened. */
  longs(values: readonly number[], width: number): number {
    this.#align(8, 0);
    for (let index = values.length - 1; index >= 0; index--) this.#number(8, values[index]);
    return this.#number(4, values.length / width);
  }

  table(...fields: FlatField[]): number {
    const end = this.#size;
    const positions: number[] = [];
    for (const [field, width, value, absent = 0] of fields) {
      if (value !== absent) positions[field] = width === LINK ? this.#link(value) : this.#number(width, value);
    }
    const table = this.#number(4, 0);
    const numbers = [4 + 2 * positions.length, table - end, ...Array.from(positions, (at) => (at ? table - at : 0))];
    const key = numbers.join();
    if (!this.#vtables.has(key)) {
      for (const number of numbers.reverse()) this.#number(2, number);
      this.#vtables.set(key, this.#size);
    }
    this.#put(table, 4, (this.#vtables.get(key) as number) - table);
    return table;
  }

  finish(root: number): Uint8Array {
    this.#align(this.#widest, 4);
    this.#link(root);
    return this.#bytes.subarray(-this.#size);
  }

  #link(position: number): number {
    this.#align(4, 0);
    return this.#number(4, this.#size + 4 - position);
  }

  #number(width: number, value: number): number {
    this.#align(width, width);
    this.#size += width;
    this.#put(this.#size, width, value);
    return this.#size;
  }

  /** Little-endian. Division serves negative numbers, and those of over 32 bits. */
  #put(position: number, width: number, value: number): void {
    const start = this.#bytes.length - position;
    for (let at = 0, rest = value; at < width; at++, rest = Math.floor(rest / 256)) this.#bytes[start + at] = rest;
  }

  /** Makes room for `count` more bytes, and pads so that they will start at a multiple of `width`. */
  #align(width: number, count: number): void {
    if (width > this.#widest) this.#widest = width;
    this.#size += -(this.#size + count) & (width - 1);
    if (this.#size + count <= this.#bytes.length) return;
    const grown = new Uint8Array(2 * (this.#size + count));
    grown.set(this.#bytes, grown.length - this.#bytes.length);
    this.#bytes = grown;
  }
}
