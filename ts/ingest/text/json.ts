// The frame of a JSON file: what stands around and between its records. The readers are generators that yield for
// more input, so that each reads as the grammar does.
import type { Contents } from '../../columns/contents.js';
import { RowforgeError } from '../../errors.js';
import { preview } from '../../printable.js';
import { Fault, Layout } from '../../wasm/abi.js';
import type { ReadSettings } from '../objects.js';
import { readFiles, type TextFile } from './files.js';
import { JsonCursor } from './json-cursor.js';
import { findLayout } from './json-layout.js';
import { JsonRecords } from './json-records.js';
import { type TimeFormats, timePatterns } from './pattern.js';

export interface JsonSettings extends TimeFormats {
  /** The key under which a wrapper object holds the records. Dots lead into objects within it. */
  readonly recordsAt?: string;
}

/** Takes in the records from the cursor on, as far as the passage has them. */
type Take = (layout: Layout) => void;

export function readJson(
  files: AsyncIterable<TextFile>,
  settings: ReadSettings & JsonSettings,
): AsyncGenerator<Contents> {
  const prepare = timePatterns(settings);
  return readFiles(files, settings, 'json', (_file, ingestion) => {
    const cursor = new JsonCursor(ingestion);
    let isByLines = false;
    const reading = readFile(cursor, settings.recordsAt, (layout) => {
      isByLines = layout === Layout.Lines;
      if (cursor.isAtOpenEnded(layout !== Layout.Lines)) return;
      cursor.position = ingestion.add(new JsonRecords(cursor.passage, layout, prepare), cursor.position);
    });
    return {
      scan(passage) {
        cursor.passage = passage;
        cursor.position = 0;
        reading.next();
        return cursor.position;
      },
      isByLines: () => isByLines,
    };
  });
}

function* readFile(cursor: JsonCursor, recordsAt: string | undefined, take: Take): Generator<void, void> {
  if (recordsAt !== undefined) {
    while (yield* cursor.peek()) {
      const place = cursor.place();
      if (yield* readWrapper(cursor, recordsAt, take)) continue;
      const reason = `there is no array of records at ${preview(recordsAt)}.`;
      throw new RowforgeError('MALFORMED_RECORD', reason, { ...place, advice: 'Check the recordsAt option.' });
    }
    return;
  }
  let layout: Layout | undefined;
  while ((yield* cursor.peek()) && layout === undefined) {
    layout = findLayout(cursor, cursor.position);
    if (layout === undefined) yield;
  }
  if (layout === Layout.Elements) {
    do yield* readArray(cursor, take);
    while ((yield* cursor.peek()) === '[');
    if (yield* cursor.peek()) throw cursor.error(Fault.ExpectedLineEnd);
  } else if (layout !== undefined) {
    for (; ; yield) take(layout);
  }
}

function* readArray(cursor: JsonCursor, take: Take): Generator<void, void> {
  cursor.position++;
  for (; ; yield) {
    take(Layout.Elements);
    if (cursor.charAt(cursor.position) === ']') break;
    if (cursor.passage.isFinal) throw cursor.error(Fault.ExpectedValue);
  }
  cursor.position++;
}

/** Reads an object, and returns whether the records were in it. */
function* readWrapper(cursor: JsonCursor, path: string, take: Take): Generator<void, boolean> {
  if (!(yield* cursor.take('{')) || (yield* cursor.take('}'))) return false;
  let foundUnder: string | undefined;
  do {
    if ((yield* cursor.peek()) !== '"') throw cursor.error(Fault.ExpectedKey);
    const key: string = JSON.parse(new TextDecoder().decode(yield* cursor.value()));
    // The last value of a repeated key is the one that counts, but the first has been taken in by now.
    if (key === foundUnder)
      throw new RowforgeError('MALFORMED_RECORD', `the key ${preview(key)} is repeated.`, cursor.place());
    yield* cursor.expect(':', Fault.ExpectedColon);
    const opening = yield* cursor.peek();
    if (key === path && opening === '[') {
      yield* readArray(cursor, take);
      foundUnder = key;
    } else if (path.startsWith(`${key}.`) && opening === '{') {
      if (yield* readWrapper(cursor, path.slice(key.length + 1), take)) foundUnder = key;
    } else yield* cursor.value();
  } while (yield* cursor.take(','));
  yield* cursor.expect('}', Fault.ExpectedComma);
  return foundUnder !== undefined;
}
