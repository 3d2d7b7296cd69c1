// The frame of a JSON file: what stands around and between its records. The readers are generators that yield for
// more input, so that each reads as the grammar does.

import { type Advice, advise, joinAdvice, option, set, to } from '../../advice.js';
import type { Contents } from '../../columns/contents.js';
import { RowforgeError } from '../../errors.js';
import type { EmptyInstances } from '../../ingest/hidden-classes.js';
import type { Lane } from '../../ingest/lanes/lane.js';
import type { LaneTree } from '../../ingest/lanes/tree.js';
import type { ReadSettings } from '../../ingest/settings.js';
import { preview } from '../../printable.js';
import { ignore } from '../../storage/pull.js';
import type { WarningLog } from '../../warnings.js';
import { Fault, RecordLayout } from '../../wasm/abi.js';
import { emptyChunk, emptyWindow } from '../text/empty.js';
import { readFiles } from '../text/files.js';
import { type TimeFormats, timePatterns } from '../text/pattern.js';
import type { TextFile } from '../text/text-file.js';
import { JsonCursor } from './cursor.js';
import { JsonRecords } from './records.js';
import { JSON_TRAITS, nameAliases } from './traits.js';
import { warnOfWrapper } from './wrapper.js';

export interface JsonSettings extends TimeFormats {
  /** The key under which a wrapper object holds the records. Dots lead into objects within it. */
  readonly recordsAt?: string;
}

/** Takes in the records from the cursor on, as far as the chunk has them. */
type Take = (layout: RecordLayout) => void;

const emptyInstances: EmptyInstances['emptyInstances'] = (ingestion) => [
  new JsonCursor(ingestion),
  new JsonRecords(emptyChunk(), RecordLayout.Lines, ignore),
  emptyWindow(),
];

export function readJson(
  files: AsyncIterable<TextFile>,
  settings: ReadSettings & JsonSettings,
): AsyncGenerator<Contents> {
  const usePatterns = timePatterns(settings);
  const prepare = (tree: LaneTree): void => {
    usePatterns(tree);
    nameAliases(tree);
  };
  /** The files so far, and those of them that have ended with one record outside any array. */
  const counts = { files: 0, documents: 0 };
  let firstName: string | undefined;
  const conclude = (root: Lane, warnings: WarningLog): boolean => {
    if (!settings.recordsAt && counts.documents === counts.files)
      warnOfWrapper(root, warnings, counts.files, firstName);
    return false;
  };
  return readFiles(files, settings, { ...JSON_TRAITS, conclude, emptyInstances }, (file, ingestion) => {
    const cursor = new JsonCursor(ingestion);
    const firstRow = ingestion.rows;
    if (counts.files++ === 0) firstName = file.name;
    let isByLines = false;
    let isInArray = false;
    const reading = readFile(cursor, settings.recordsAt, (layout) => {
      isByLines = layout === RecordLayout.Lines;
      isInArray = layout === RecordLayout.Elements;
      if (cursor.isAtOpenEnded(layout !== RecordLayout.Lines)) return;
      cursor.position = ingestion.add(new JsonRecords(cursor.textChunk, layout, prepare), cursor.position);
    });
    return {
      scan(textChunk) {
        cursor.textChunk = textChunk;
        cursor.position = 0;
        reading.next();
        if (textChunk.isFinal && !isInArray && ingestion.rows === firstRow + 1) counts.documents++;
        return cursor.position;
      },
      isByLines: () => isByLines,
    };
  });
}

function* readFile(cursor: JsonCursor, recordsAt: string | undefined, take: Take): Generator<void, void> {
  if (recordsAt) {
    while (yield* cursor.peek()) {
      const place = cursor.place();
      const isArray = cursor.charAt(cursor.position) === '[';
      const search: Search = { take, others: [] };
      if (yield* readWrapper(cursor, recordsAt, search)) continue;
      const reason = `there is no array of records at ${preview(recordsAt)}.`;
      const advice = adviseOnRecords(search.others, isArray);
      throw new RowforgeError('MALFORMED_RECORD', reason, { ...place, advice });
    }
    return;
  }
  let layout: RecordLayout | undefined;
  while ((yield* cursor.peek()) && layout === undefined) {
    layout = findLayout(cursor, cursor.position);
    if (layout === undefined) yield;
  }
  if (layout === RecordLayout.Elements) {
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
    take(RecordLayout.Elements);
    if (cursor.charAt(cursor.position) === ']') break;
    if (cursor.textChunk.isFinal) throw cursor.error(Fault.ExpectedValue);
  }
  cursor.position++;
}

interface Search {
  readonly take: Take;
  /** The first other arrays that were passed, by their `recordsAt`. */
  readonly others: { readonly path: string; readonly holdsObjects: boolean }[];
}

const MAX_OTHER_ARRAYS = 4;
const ARRAY_OF_OBJECTS = /^\[\s*\{/;

function adviseOnRecords(others: Search['others'], isArray: boolean): Advice {
  const [first, ...rest] = others.toSorted((a, b) => Number(b.holdsObjects) - Number(a.holdsObjects));
  const more = rest.reduce<Advice>((list, { path }) => advise`${list}, or ${to('recordsAt', path)}`, '');
  return joinAdvice(
    first && advise`To read another array, ${set('recordsAt', first.path)}${more}.`,
    isArray && 'The file is an array itself.',
    advise`To read the values at the top of the file, leave ${option('recordsAt')} out, or ${set('recordsAt', '')}.`,
  );
}

/** Reads the object at `prefix`, and returns whether the records were in it, at `path`. */
function* readWrapper(cursor: JsonCursor, path: string, search: Search, prefix = ''): Generator<void, boolean> {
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
    if (key === path && path !== '' && opening === '[') {
      yield* readArray(cursor, search.take);
      foundUnder = key;
    } else if ((key === path || path.startsWith(`${key}.`)) && opening === '{') {
      if (yield* readWrapper(cursor, path.slice(key.length + 1), search, `${prefix}${key}.`)) foundUnder = key;
    } else {
      const value = yield* cursor.value();
      if (opening === '[' && key && search.others.length < MAX_OTHER_ARRAYS) {
        const holdsObjects = ARRAY_OF_OBJECTS.test(new TextDecoder().decode(value.subarray(0, 256)));
        search.others.push({ path: prefix + key, holdsObjects });
      }
    }
  } while (yield* cursor.take(','));
  yield* cursor.expect('}', Fault.ExpectedComma);
  return foundUnder !== undefined;
}

/** A first line that is a whole array is a tuple if another follows it within this many bytes. */
const MAX_TUPLE_LENGTH = 2 ** 16;

/**
 * How the records of a file follow one another, from its first token, or undefined until enough of it has come.
 * `Elements` means that the file is an array of records, or several.
 */
function findLayout(cursor: JsonCursor, first: number): RecordLayout | undefined {
  const { bytes, isFinal } = cursor.textChunk;
  // Each value of an RFC 7464 sequence follows this separator, and may span lines.
  if (cursor.charAt(first) === '\x1e') return RecordLayout.Documents;
  if (cursor.charAt(first) === '[') {
    if (cursor.charAt(cursor.pastSpace(first + 1)) === '{') return RecordLayout.Elements;
    const end = cursor.skipValue(first, false);
    const next = end < 0 ? cursor.faultAt : cursor.pastSpace(end);
    if (next - first > MAX_TUPLE_LENGTH) return RecordLayout.Elements;
    if (!isFinal && (end < 0 ? cursor.isCutShort : next === bytes.length)) return undefined;
    return end >= 0 && next < bytes.length && cursor.lineEnd(first) < next ? RecordLayout.Lines : RecordLayout.Elements;
  }
  if (cursor.charAt(first) !== '{' || cursor.skipValue(first, false) >= 0) return RecordLayout.Lines;

  // The first line is not a whole object: it is the start of one that is laid out over lines, or it is broken.
  if (cursor.skipValue(first, true) >= 0) return RecordLayout.Documents;
  if (!isFinal && cursor.isCutShort) return undefined;
  const secondLine = cursor.pastSpace(cursor.lineEnd(first));
  return cursor.faultAt <= secondLine || cursor.charAt(secondLine) === '{'
    ? RecordLayout.Lines
    : RecordLayout.Documents;
}
