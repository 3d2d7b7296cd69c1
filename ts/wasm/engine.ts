import { isCurrency } from '../currencies.js';
import { RowforgeError } from '../errors.js';
import type { Account } from '../memory.js';
import { zoneOffset } from '../zone.js';
import type { Fault, Role, RowWarning } from './abi.js';
import { claimPages } from './claim.js';
import type { Address, Kernels } from './kernels.js';
import { ingestionModule, instantiate } from './module.js';
import { fitsDouble, isDoubleExpansion, parseLongNumber, powerOfFive } from './numbers.js';

/** Whoever has an engine answers its kernels' calls. Lanes are named by their ids. */
export interface KernelHost {
  readonly timeZone: string;
  growLane(parent: number, role: Role, name: string): Address;
  growPositions(parent: number, width: number): void;
  hasRoomAfter(rows: number): boolean;
  refuseValue(lane: number, index: number, row: number, fault: Fault, text: Address, length: number): void;
  refuseRow(row: number, fault: Fault, at: Address, field: number): void;
  warnOfValue(lane: number, index: number, row: number, cause: RowWarning, text: Address, length: number): void;
  checkSurrogates(lane: number, index: number, start: number, units: number): void;
}

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** What Node's `Buffer` has. */
interface Utf16Writer {
  write(text: string, at: Address, encoding: 'utf16le'): unknown;
}
let utf16WriterOf: ((memory: ArrayBuffer) => Utf16Writer) | undefined;

/** V8 encodes text past ASCII a character at a time. Where it can copy a string's units instead, a kernel encodes them. */
export function useUtf16Writer(writerOf: typeof utf16WriterOf): void {
  utf16WriterOf = writerOf;
}

/** The room that `encodeUnits` needs between the bytes that it writes and the units that it has yet to read. */
const UNITS_GAP = 32;
const LONG_TEXT = 2 ** 20;

/** One instance of the kernels with views of its memory, which is scratch: nothing in it outlives an ingestion. */
export class Engine {
  /** Only compared. As a `WebAssembly.Module`, it would make our declarations need the types of the DOM. */
  readonly module: object = ingestionModule();
  // `declare` keeps a field from starting as undefined. V8 then knows its class, and does not check it at each use.
  declare readonly kernels: Kernels;
  /** Growing the memory replaces these, so code that keeps one must read it again after calling a kernel. */
  declare bytes: Uint8Array<ArrayBuffer>;
  declare words: Int32Array;
  declare doubles: Float64Array;
  declare longs: BigInt64Array;
  /** The error that ended this engine's use, which must not be mistaken for one thrown by a user's getter. */
  failure: RowforgeError | undefined;
  host: KernelHost | undefined;
  /** Counts the memory that is in use, if the call that has this engine has a budget. */
  account: Account | undefined;
  /** The bytes that the last `encode` wrote. */
  encodedLength = 0;
  #utf16Writer: Utf16Writer | undefined;

  constructor() {
    const host = (): KernelHost => this.host as KernelHost;
    this.kernels = instantiate({
      claim: (pages: number) => claimPages(this, pages),
      grew: () => this.#view(),
      exhausted: () => this.exhausted(),
      growLane: (parent: number, role: Role, name: Address, length: number) =>
        host().growLane(parent, role, this.decode(name, length)),
      growPositions: (parent: number, width: number) => host().growPositions(parent, width),
      hasRoomAfter: (rows: number) => host().hasRoomAfter(rows),
      refuse: (...fault: Parameters<KernelHost['refuseValue']>) => host().refuseValue(...fault),
      refuseRow: (...fault: Parameters<KernelHost['refuseRow']>) => host().refuseRow(...fault),
      formatLongDouble: (value: number, end: Address) => {
        const text = String(value);
        for (let i = 0; i < text.length; i++) this.bytes[end - text.length + i] = text.charCodeAt(i);
        return text.length;
      },
      warn: (lane: number, index: number, row: number, cause: RowWarning, text: Address, length: number) =>
        host().warnOfValue(lane, index, row, cause, text, length),
      checkSurrogates: (...span: Parameters<KernelHost['checkSurrogates']>) => host().checkSurrogates(...span),
      isDoubleExpansion: (text: Address, length: number) => isDoubleExpansion(this.decode(text, length)),
      zoneOffset: (seconds: number) => zoneOffset(host().timeZone, seconds),
      storePowerOfFive: (exponent: number, address: Address) => {
        const power = powerOfFive(exponent);
        this.longs.set([power, power >> 64n], address >> 3);
      },
      parseLongNumber: (text: Address, length: number) => parseLongNumber(this.decode(text, length)),
      isCurrency: (text: Address, length: number) => isCurrency(this.decode(text, length)),
      fitsDouble: (text: Address, length: number, exactly: number) => fitsDouble(this.decode(text, length), !!exactly),
    });
    this.#view();
    this.kernels.seedHashes(Math.random() * 2 ** 32, Math.random() * 2 ** 32);
  }

  #view(): void {
    const { buffer } = this.kernels.memory;
    this.bytes = new Uint8Array(buffer);
    this.words = new Int32Array(buffer);
    this.doubles = new Float64Array(buffer);
    this.longs = new BigInt64Array(buffer);
    this.#utf16Writer = utf16WriterOf?.(buffer);
  }

  exhausted(): never {
    this.failure = new RowforgeError(
      'LIMIT_EXCEEDED',
      'one row needs more working memory than there is (2 GiB at most).',
    );
    throw this.failure;
  }

  decode(text: Address, length: number): string {
    return decoder.decode(this.bytes.subarray(text, text + length));
  }

  /** Writes text as UTF-8 for the rest of the batch. */
  encode(text: string): Address {
    const { length } = text;
    if (!this.#utf16Writer || length > LONG_TEXT) return this.#encodeByRuntime(text);
    const { kernels } = this;
    const start = kernels.borrow(3 * length + UNITS_GAP + 1);
    const units = (start + length + UNITS_GAP + 1) & ~1;
    this.#utf16Writer.write(text, units, 'utf16le');
    this.encodedLength = kernels.encodeUnits(units, length, start);
    kernels.giveBack(start + this.encodedLength);
    return start;
  }

  #encodeByRuntime(text: string): Address {
    // Three bytes to a unit always do. Long text is first tried as ASCII, to ask for a third of the memory.
    const room = text.length > LONG_TEXT ? text.length : 3 * text.length;
    let start = this.kernels.borrow(room);
    let { read, written } = encoder.encodeInto(text, this.bytes.subarray(start, start + room));
    if (read < text.length) {
      const rest = encoder.encode(text.slice(read));
      const whole = this.kernels.borrow(written + rest.length);
      this.bytes.copyWithin(whole, start, start + written).set(rest, whole + written);
      start = whole;
      written += rest.length;
    }
    this.kernels.giveBack(start + written);
    this.encodedLength = written;
    return start;
  }

  /** Copies bytes in for the rest of the batch. */
  lend(bytes: Uint8Array): Address {
    if (bytes.length > 2 ** 30) this.exhausted();
    const start = this.kernels.borrow(bytes.length);
    this.bytes.set(bytes, start);
    return start;
  }

  /** Copies bytes in until the next `reset`. */
  keep(bytes: ArrayLike<number>): Address {
    const start = this.kernels.allocate(bytes.length);
    this.bytes.set(bytes, start);
    return start;
  }
}
