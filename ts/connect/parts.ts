import { invalidArgument } from '../argument.js';
import type { Batch } from '../columns/column.js';
import type { Contents } from '../columns/contents.js';
import { rowCount } from '../columns/join.js';
import { partsWithWarnings } from '../columns/with-warnings.js';
import { joinRejects, type Rejects, RowforgeError } from '../errors.js';
import { isArrowData } from '../formats/arrow/index.js';
import { readRows } from '../formats/objects/read.js';
import { contentsOf, DataFrame } from '../frame/data-frame.js';
import { isIterable } from '../frame/drain.js';
import { rulesCode } from '../frame/rules-code.js';
import { verifyAfter } from '../frame/steps/step.js';
import type { ReadRequest, ReadSettings } from '../ingest/settings.js';
import { DEFAULT_SETTINGS } from '../options.js';
import { hasRules, type RuleOptions } from '../rule-options.js';
import { createContents } from '../session/create.js';
import { type Pullable, pull } from '../storage/pull.js';
import type { StructType } from '../types/index.js';
import { mergeWarnings, NO_WARNINGS, type Warning } from '../warnings.js';
import type { Abortable } from './options.js';

const isBatch = (value: unknown): boolean => value instanceof DataFrame || isArrowData(value);

/** Verifies and packs whatever `createDataFrame` takes. Yields at least once, and reads a stream only on demand. */
export async function* verifiedParts(
  data: unknown,
  settings: ReadRequest & RuleOptions & Abortable,
): AsyncGenerator<Contents> {
  const { schema, signal } = settings;
  const members = Object(data);
  const isAsync = !isBatch(data) && (Symbol.asyncIterator in members || 'getReader' in members);
  const isGenerator = !isAsync && isIterable(data) && 'next' in data;
  if (!isAsync && !isGenerator && !(Array.isArray(data) && isBatch(data[0]))) {
    yield withSchema(data, settings);
    return;
  }

  // Only the first item can tell a stream of batches from a stream of rows.
  const isVerified = hasRules(schema, settings);
  const items = pull(data as Pullable<unknown>, signal);
  try {
    const first = await items.next();
    if (first.done) yield createContents([], schema, settings);
    else if (isBatch(first.value)) {
      // Keys are unique across the batches, so one verifier sees them all.
      const verify = isVerified && rulesCode().partVerifier(settings);
      let firstRow = 0;
      for await (const batch of after(first.value, items)) {
        if (!isBatch(batch))
          throw invalidArgument('each item of a stream of batches', 'a DataFrame or Arrow data', batch);
        if (!verify) {
          yield withSchema(batch, settings);
          continue;
        }
        const part =
          batch instanceof DataFrame ? contentsOf(batch) : createContents(batch, undefined, DEFAULT_SETTINGS);
        yield verifyAfter(part, settings, undefined, (logged) => verify(part, firstRow, logged));
        firstRow += rowCount(part);
      }
    } else if (isGenerator) yield createContents(resumed(first.value, data as Iterable<unknown>), schema, settings);
    else {
      const read = (logged: ReadSettings) => readRows(after(first.value, items), logged);
      yield* partsWithWarnings(settings, (logged) =>
        isVerified ? rulesCode().readWithRules(read, logged, true) : read(logged),
      );
    }
  } finally {
    await items.return(undefined);
  }
}

/** A DataFrame that is given another schema keeps the rejects and the warnings of its own making. */
function withSchema(data: unknown, settings: ReadRequest): Contents {
  const contents = createContents(data, settings.schema, settings);
  if (!(data instanceof DataFrame) || settings.schema === undefined || settings.schema === null) return contents;
  const warnings = mergeWarnings([data.warnings, contents.warnings]);
  return { ...contents, rejects: joinRejects([data.rejects, contents.rejects]), warnings };
}

function* resumed<T>(first: T, rest: Iterable<T>): Generator<T> {
  yield first;
  yield* rest;
}

/** Not a generator, because each layer of those costs more per row than packing the row does. */
function after<T>(first: T, rest: AsyncIterator<T>): AsyncIterable<T> {
  const held = [first];
  const next = () => (held.length > 0 ? Promise.resolve({ done: false, value: held.pop() as T }) : rest.next());
  return { [Symbol.asyncIterator]: () => ({ next }) };
}

/** A stream of parts, seen as one frame. `rejects` and `warnings` are complete when `batches` has ended. */
export interface Joined {
  readonly schema: StructType;
  readonly batches: AsyncIterable<Batch>;
  rejects: Rejects;
  warnings: readonly Warning[];
}

/** Reads the first part for its schema, which every later part must have too. */
export async function join(parts: AsyncGenerator<Contents>): Promise<Joined> {
  const first: Contents = (await parts.next()).value;
  const { schema, rejects, warnings = NO_WARNINGS } = first;
  const joined = { schema, rejects, warnings, batches: batches() };
  async function* batches(): AsyncGenerator<Batch> {
    yield* first.batches;
    let index = 0;
    for await (const part of parts) {
      index++;
      if (!part.schema.equals(joined.schema)) throw mismatch(index, joined.schema, part.schema);
      joined.rejects = joinRejects([joined.rejects, part.rejects]);
      joined.warnings = mergeWarnings([joined.warnings, part.warnings]);
      yield* part.batches;
    }
  }
  return joined;
}

function mismatch(index: number, expected: StructType, found: StructType): RowforgeError {
  const at = found.fields.findIndex((field, place) => !field.equals(expected.fields[place]));
  const place = at < 0 ? found.fields.length : at;
  const [had, has] = [expected, found].map(({ fields }) => fields[place]?.json() ?? 'nothing');
  return new RowforgeError('SCHEMA_MISMATCH', `batch ${index} has ${has} where batch 0 has ${had}.`, {
    path: (found.fields[place] ?? expected.fields[place]).name,
    advice: 'Declare a schema, and every batch is verified against it.',
  });
}
