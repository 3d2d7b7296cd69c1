// Has the kernels read one lane by its format, and keeps what its amounts show from one batch to the next.
import type { FieldOptions } from '../../field-formats.js';
import { type AnyType, DecimalType } from '../../types/index.js';
import { FormatKind, FormatWord, isNumber, isTemporal, Target } from '../../wasm/abi.js';
import type { Engine } from '../../wasm/engine.js';
import type { Address } from '../../wasm/kernels.js';
import type { LaneMemory } from '../../wasm/lane-memory.js';
import { MAX_PRECISION } from '../kinds.js';
import type { BoundSettings } from '../table-types.js';
import type { AmountFacts, FactsByField } from './amount-facts.js';
import { isAmount, type ParsedFormat } from './parse.js';
import { newFormatWords, storePatterns } from './patterns.js';

type Marks = Pick<FieldOptions, 'decimal' | 'thousands'>;

/** As much of a lane, and of its tree, as a format depends on. */
interface FormattedLane extends LaneMemory {
  readonly path: string;
  readonly target: Target;
  readonly verbatim: boolean;
  readonly declared: boolean;
  readonly sourceState: { readonly likelyPoint?: string };
}

interface FormattedTree {
  readonly engine: Engine;
  readonly settings: BoundSettings;
  readonly amountFacts: FactsByField;
  readonly mayWait: boolean;
  needsRefill: boolean;
}

/** The decimal mark that the options state, or that follows from `thousands`. */
export function statedPoint({ decimal, thousands }: Marks): string | undefined {
  return decimal ?? (thousands === '.' ? ',' : thousands === ',' ? '.' : undefined);
}

const DOT = 0x2e;
/** Money has cents, and a percentage hundredths. */
const MIN_SCALE = 2;
/** A table's column keeps its first type for good, so it gets room for 12.3456%. */
const MIN_PERCENT_SCALE_IN_TABLE = 6;
const MAX_SCALE = 18;

export class LaneFormat {
  readonly parsed: ParsedFormat;
  readonly #lane: FormattedLane;
  readonly #tree: FormattedTree;
  readonly #address: Address;
  readonly #nullWords: Address;
  readonly #facts: AmountFacts;
  #decimal: DecimalType | undefined;
  #hasTypedValues = false;

  constructor(tree: FormattedTree, lane: FormattedLane, parsed: ParsedFormat) {
    const { engine, settings, amountFacts } = tree;
    const { kind, options, patterns, epochPlaces } = parsed;
    this.parsed = parsed;
    this.#lane = lane;
    this.#tree = tree;
    this.#facts = amountFacts.get(lane.path) ?? {
      point: 0,
      waitingMarks: 0,
      assumedPoint: 0,
      scale: 0,
      currency: [0, 0],
    };
    amountFacts.set(lane.path, this.#facts);
    this.#address = newFormatWords(engine);
    this.#nullWords = storeWords(engine, options.nullValue);
    this.#set(FormatWord.Kind, kind);
    this.#set(FormatWord.EpochPlaces, epochPlaces);
    this.#set(FormatWord.TrueWords, storeWords(engine, options.trueValue));
    this.#set(FormatWord.FalseWords, storeWords(engine, options.falseValue));
    if (patterns.length > 0)
      storePatterns(engine, this.#address, patterns, options.twoDigitYearMax ?? settings.twoDigitYearMax);
    engine.kernels.useFormat(lane.address, this.#address);
  }

  /** The type of a field that has no other, as far as the values so far show it. A plain number's is inferred as usual. */
  get type(): AnyType | undefined {
    const { kind, type } = this.parsed;
    if (kind !== FormatKind.Currency && kind !== FormatKind.Percent) return type;
    const isForGood = kind === FormatKind.Percent && !!this.#tree.settings.table?.rescuedColumn;
    const shown = Math.max(this.#facts.scale, this.#scaleOfWaiting(this.#facts.assumedPoint));
    const scale = Math.min(Math.max(shown, isForGood ? MIN_PERCENT_SCALE_IN_TABLE : MIN_SCALE), MAX_SCALE);
    if (this.#decimal?.scale !== scale) this.#decimal = new DecimalType(MAX_PRECISION, scale);
    return this.#decimal;
  }

  /** Whether it reads the values of its lane. One of another type, such as a declared string, takes them as they are. */
  get applies(): boolean {
    const { target, verbatim, declared } = this.#lane;
    const { kind } = this.parsed;
    if (kind === FormatKind.None || this.#hasTypedValues) return false;
    if (!declared) return target !== Target.String || !verbatim;
    if (isAmount(kind)) return isNumber(target) || target === Target.Decimal;
    if (kind === FormatKind.Boolean) return target === Target.Boolean;
    return isTemporal(target) || (kind === FormatKind.Pattern && target === Target.Time);
  }

  /** Whether an amount such as `1.200` waits for a later one to show the decimal mark. */
  get isWaiting(): boolean {
    return this.#tree.mayWait && this.#facts.waitingMarks !== 0;
  }

  /** The decimal mark that is taken where no amount shows one. */
  get assumedPoint(): string {
    return this.#facts.assumedPoint ? String.fromCharCode(this.#facts.assumedPoint) : '';
  }

  /** The first currency of the column. */
  get currency(): string {
    return new TextDecoder().decode(Int32Array.from(this.#facts.currency)).replace(/\0+$/, '');
  }

  /** A column of decimals or times is loaded as text in the standard form, which the format must not read in its own way. */
  expectColumnOf(source: Target): void {
    const isTime = isTemporal(source) || source === Target.Time;
    this.#hasTypedValues = isAmount(this.parsed.kind) ? source === Target.Decimal : isTime;
    this.#lane.engine.kernels.useFormat(this.#lane.address, this.#hasTypedValues ? 0 : this.#address);
  }

  /** Empties the values that mean null, before anything else is made of them. */
  blankNulls(): void {
    if (this.#nullWords) this.#lane.engine.kernels.blankWords(this.#lane.address, this.#nullWords);
  }

  /** Gives the values of a sealed batch their kinds. Times stay text until they are verified. */
  read(): void {
    const { engine, address } = this.#lane;
    const { kind, options } = this.parsed;
    if (!this.applies) return;
    if (kind === FormatKind.Boolean) engine.kernels.readBooleanWords(address, options.format !== undefined);
    else if (isAmount(kind)) this.#readAmounts();
  }

  #readAmounts(): void {
    const [tree, lane, facts] = [this.#tree, this.#lane, this.#facts];
    const { kind, options } = this.parsed;
    // CSV has the same two options for the whole file.
    const marks = options.decimal || options.thousands !== undefined ? options : (tree.settings as Marks);
    const likely = lane.sourceState.likelyPoint;
    const isPlain = kind === FormatKind.Number && !likely && !marks.decimal && marks.thousands === undefined;
    this.#set(FormatWord.Thousands, isPlain || marks.thousands === '' ? 0 : (marks.thousands?.charCodeAt(0) ?? -1));
    this.#set(FormatWord.LikelyPoint, likely?.charCodeAt(0) ?? 0);
    this.#set(FormatWord.MayWait, Number(tree.mayWait));
    const point = statedPoint(marks)?.charCodeAt(0) ?? (facts.point || (isPlain ? DOT : 0));
    const shown = [point, facts.waitingMarks, facts.assumedPoint, facts.scale, ...facts.currency];
    lane.engine.words.set(shown, (this.#address >> 2) + FormatWord.Point);
    lane.engine.kernels.readAmounts(lane.address);
    const words = lane.engine.words.subarray((this.#address >> 2) + FormatWord.Point);
    [facts.point, facts.waitingMarks, facts.assumedPoint, facts.scale] = words;
    facts.currency = [words[4], words[5]];
    if (!facts.point || !facts.waitingMarks) return;
    // Amounts were read before the one that says how.
    facts.scale = Math.max(facts.scale, this.#scaleOfWaiting(facts.point));
    facts.waitingMarks = 0;
    tree.needsRefill ||= tree.mayWait;
  }

  /** The places that the amounts which wait have, if `point` is the decimal mark. */
  #scaleOfWaiting(point: number): number {
    const areFractions = this.#facts.waitingMarks & (point === DOT ? 1 : 2);
    return areFractions ? 3 + (this.parsed.kind === FormatKind.Percent ? 2 : 0) : 0;
  }

  #set(word: FormatWord, value: number): void {
    this.#lane.engine.words[(this.#address >> 2) + word] = value;
  }
}

type Words = string | readonly string[];

const storeWords = (engine: Engine, words: Words | undefined): Address =>
  words === undefined ? 0 : engine.keep(wordList(words));

/** In the layout of assembly/formats/words.ts. */
export function wordList(words: Words): Uint8Array {
  const bytesOf = ({ buffer }: Uint32Array | Float64Array) => new Uint8Array(buffer);
  const entries = [words].flat().map((word) => {
    const text = new TextEncoder().encode(word.trim());
    const number = /^[-+]?[\d.]+$/.test(word) ? Number(word) : Number.NaN;
    return [...bytesOf(Float64Array.of(number)), ...bytesOf(Uint32Array.of(text.length)), ...text];
  });
  return Uint8Array.from([...bytesOf(Uint32Array.of(entries.length)), ...entries.flat()]);
}
