import type { Contents } from '../columns/contents.js';
import { inPlaceOf } from '../columns/free.js';
import { rowCount } from '../columns/join.js';
import type { ConditionArgs } from '../conditions/index.js';
import { RowforgeError } from '../errors.js';
import type { FactsByField } from '../ingest/formats/amount-facts.js';
import type { Options, Settings } from '../options.js';
import type { Row } from '../row/index.js';
import type { Validator } from '../rule-options.js';
import { eitherSignal } from '../storage/pull.js';
import type { SourceOptions } from '../storage/source.js';
import type { DataType } from '../types/index.js';
import { withWarningTotals } from '../warning-totals.js';
import { type Parts, SchemaChanged, type WriteAttempt } from '../write/destination.js';
import { type DataFrame, frameOf } from './data-frame.js';
import { needsEngine } from './no-engine.js';
import { renameColumn, renameColumns, renameEach, renaming } from './reshape.js';
import { rulesCode } from './rules-code.js';
import type { AnyFields, AnyFormats, FieldsOf, Hinted, RulesFor, Typing } from './static/index.js';
import type {
  Dropped,
  Filled,
  FillValue,
  Name,
  Path,
  Renamed,
  RenamedEach,
  Selected,
  WithColumn,
  WithoutMissing,
} from './static/steps.js';
import { before, type StepEffect } from './steps/effect.js';
import { type ColumnOptions, filter, withColumn } from './steps/functions.js';
import { type Sampling, withInferredColumn } from './steps/inferred-column.js';
import { type DropnaArguments, type DropnaOptions, dropna, fillna } from './steps/missing.js';
import { drop, type Names, select, selectedColumn, undroppedColumn } from './steps/select.js';
import { sourceView } from './steps/source-view.js';
import type { Step } from './steps/step.js';
import type { Subset } from './steps/subset.js';
import { to } from './steps/to.js';
import { Writer } from './writer.js';

/**
 * DataFrames of one schema, read as they are asked for. There is always at least one, and each has its own `rejects`
 * and `warnings`. Leaving the loop releases the source. Each method does to every batch what a DataFrame's does.
 *
 * @example
 * for await (const batch of spark.readStream.json('events.jsonl')) console.log(batch.count());
 * await spark.readStream.json('events.jsonl').dropna().write.parquet('events.parquet');
 */
export interface FrameStream<Typed = AnyFields> extends AsyncIterable<DataFrame<Typed>> {
  /** Writes every batch to one sink, in bounded memory. */
  readonly write: Writer;
  select<Key extends Path<Typed>>(...names: Names<Key>): FrameStream<Selected<Typed, Key>>;
  drop<Key extends Path<Typed>>(...names: Names<Key>): FrameStream<Dropped<Typed, Key>>;
  filter(condition: string, args?: ConditionArgs): FrameStream<Typed>;
  filter(keep: (row: Row<Typed>) => unknown): FrameStream<Typed>;
  where(condition: string, args?: ConditionArgs): FrameStream<Typed>;
  where(keep: (row: Row<Typed>) => unknown): FrameStream<Typed>;
  /** Without a `type`, the first rows fix it, and later values are verified against it. */
  withColumn<Key extends string, Result, const Type extends DataType | string | null | undefined = undefined>(
    name: Key,
    compute: (row: Row<Typed>) => Result,
    type?: Type,
    options?: ColumnOptions,
  ): FrameStream<WithColumn<Typed, Key, Result, Type>>;
  withColumnRenamed<Old extends Name<Typed>, New extends string>(
    existing: Old,
    name: New,
  ): FrameStream<Renamed<Typed, Old, New>>;
  withColumnsRenamed<const Given extends Readonly<Record<string, string>>>(
    names: Given,
  ): FrameStream<RenamedEach<Typed, Given>>;
  toDF<Key extends string>(...names: Key[]): FrameStream<Record<Key, unknown>>;
  to<const Schema extends DataType | string | Validator, const Hints extends string = string>(
    schema: Schema,
    options?: Options & RulesFor<FieldsOf<unknown, Schema>> & Typing<Hints>,
  ): FrameStream<Hinted<FieldsOf<unknown, Schema>, Schema, Hints, AnyFormats>>;
  dropna<Key extends Path<Typed> = Name<Typed>, How extends 'any' | 'all' = 'any', Thresh extends number | null = null>(
    how?: How,
    thresh?: Thresh,
    subset?: Key | readonly Key[] | null,
  ): FrameStream<WithoutMissing<Typed, Key, How, Thresh>>;
  dropna<Key extends Path<Typed> = Name<Typed>, How extends 'any' | 'all' = 'any', Thresh extends number | null = null>(
    options: DropnaOptions<Key, How, Thresh>,
  ): FrameStream<WithoutMissing<Typed, Key, How, Thresh>>;
  fillna<Fill extends FillValue | { readonly [Key in keyof Typed]?: unknown }, Key extends Name<Typed> = never>(
    value: Fill,
    subset?: Subset<Key>,
  ): FrameStream<Filled<Typed, Fill, Key>>;
  readonly na: { drop: FrameStream<Typed>['dropna']; fill: FrameStream<Typed>['fillna'] };
}

type StreamSettings = Settings & Pick<SourceOptions, 'signal'> & Sampling;

export function streamOf<Typed = AnyFields>(parts: Parts, settings: StreamSettings): FrameStream<Typed> {
  return new Stream(parts, settings) as unknown as FrameStream<Typed>;
}

/** The rows of `data` as a source for a write, if it is a stream. */
export const partsOfStream = (data: unknown): Parts | undefined => Stream.partsOf(data);

const needsAllRows = (method: string): RowforgeError =>
  new RowforgeError('UNSUPPORTED_OPERATION', `${method} needs every row, and a stream keeps none.`, {
    advice: 'Use read in place of readStream, or call it on each batch.',
  });

/** What `FrameStream` describes, without the static types of its rows. */
class Stream {
  readonly #parts: Parts;
  readonly #settings: StreamSettings;

  // A static block would keep the class in every bundle.
  static partsOf(data: unknown): Parts | undefined {
    if (!(data instanceof Stream)) return undefined;
    return (signal, attempt) => data.#parts(eitherSignal(signal, data.#settings.signal), attempt);
  }

  constructor(parts: Parts, settings: StreamSettings) {
    // One chunk may hold many batches, so the source alone would notice an abort too late.
    this.#parts = async function* (signal = settings.signal, attempt?: WriteAttempt) {
      for await (const part of parts(signal, attempt)) {
        yield part;
        signal?.throwIfAborted();
      }
    };
    this.#settings = settings;
  }

  get write(): Writer {
    return new Writer(this.#parts, this.#settings);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<DataFrame> {
    for await (const part of this.#parts()) yield frameOf(part, this.#settings);
  }

  select(...names: Names): Stream {
    return this.#after((part) => select(part, names), { move: selectedColumn(names) });
  }

  drop(...names: Names): Stream {
    return this.#after((part) => drop(part, names), { move: undroppedColumn(names) });
  }

  filter(keep: string | ((row: Row) => unknown), args?: ConditionArgs): Stream {
    if (typeof keep !== 'string') return this.#after(filter(keep, this.#settings), { callsUser: true });
    const { filterBy, parseCondition } = rulesCode();
    const condition = parseCondition(keep, args, this.#settings);
    return this.#after(filterBy(condition, this.#settings), { tests: condition.columns });
  }

  where(keep: string | ((row: Row) => unknown), args?: ConditionArgs): Stream {
    return this.filter(keep, args);
  }

  withColumn(name: string, compute: (row: Row) => unknown, type?: DataType | string, options?: ColumnOptions): Stream {
    const stepFor = (settings: Settings, declared = type, amountFacts?: FactsByField) =>
      withColumn(name, compute, declared, settings, options, amountFacts);
    const effect: StepEffect = { callsUser: true, replaces: name };
    if (type !== undefined && type !== null) return this.#afterVerifying(stepFor, effect);
    // A wrong argument is refused now, and not at the first batch.
    stepFor(this.#settings);
    const parts: Parts = (signal, attempt) =>
      withWarningTotals(this.#settings, (settings) => {
        const amountFacts: FactsByField = new Map();
        return withInferredColumn(
          this.#parts(signal, attempt && before(effect, attempt)),
          name,
          (inferred) => {
            const step = stepFor(settings, inferred, amountFacts);
            return (part, firstRow) => step(part, firstRow, attempt?.table, sourceView(part, attempt?.table));
          },
          settings,
        );
      });
    return new Stream(parts, this.#settings);
  }

  withColumnRenamed(existing: string, name: string): Stream {
    return this.#after((part) => renameColumn(part, existing, name), {
      move: (column, at) => [column === existing ? name : column, at],
    });
  }

  withColumnsRenamed(names: Readonly<Record<string, string>>): Stream {
    const renamed = renaming(Object(names));
    return this.#after((part) => renameEach(part, names), { move: (column, at) => [renamed(column), at] });
  }

  toDF(...names: string[]): Stream {
    return this.#after((part) => renameColumns(part, names), {
      move: (_, at = names.length) => (at < names.length ? [names[at], at] : undefined),
    });
  }

  to(schema: DataType | string | Validator, options?: Options): Stream {
    return this.#afterVerifying((settings) => to(schema, settings, options), { verifies: true, move: () => undefined });
  }

  dropna(...given: DropnaArguments): Stream {
    return this.#after(dropna(given, this.#settings));
  }

  fillna(value: unknown, subset?: Subset): Stream {
    return this.#afterVerifying((settings) => fillna(value, subset, settings), { verifies: true });
  }

  get na() {
    return { drop: this.dropna.bind(this), fill: this.fillna.bind(this) };
  }

  distinct(): never {
    throw needsAllRows('distinct');
  }

  dropDuplicates(): never {
    throw needsAllRows('dropDuplicates');
  }

  describe(): never {
    throw needsAllRows('describe');
  }

  groupBy(): never {
    throw needsEngine('groupBy');
  }

  join(): never {
    throw needsEngine('join');
  }

  #after(step: Step, effect: StepEffect = {}): Stream {
    return new Stream((signal, attempt) => this.#through(step, effect, signal, attempt), this.#settings);
  }

  /** For a step that gives warnings. Each reading makes it anew, to count its own. */
  #afterVerifying(stepFor: (settings: Settings) => Step, effect: StepEffect): Stream {
    // A wrong argument is refused now, and not at the first batch.
    stepFor(this.#settings);
    const parts: Parts = (signal, attempt) =>
      withWarningTotals(this.#settings, (settings) => this.#through(stepFor(settings), effect, signal, attempt));
    return new Stream(parts, this.#settings);
  }

  async *#through(
    step: Step,
    effect: StepEffect,
    signal?: AbortSignal,
    attempt?: WriteAttempt,
  ): AsyncGenerator<Contents> {
    let firstRow = 0;
    for await (const part of this.#parts(signal, attempt && before(effect, attempt))) {
      let result: Contents;
      try {
        result = step(part, firstRow, attempt?.table, sourceView(part, attempt?.table));
      } catch (error) {
        // A column that the first rows lack may come later in the file.
        const mayComeLater = (error as RowforgeError).code === 'UNRESOLVED_COLUMN' && attempt?.source.canReadAgain;
        if (!mayComeLater || !attempt.mayRestart) throw error;
        attempt.source.needsWholeSchema = true;
        throw new SchemaChanged();
      }
      yield inPlaceOf(part, { ...result, readFrom: part.readFrom });
      firstRow += rowCount(part);
    }
  }
}
