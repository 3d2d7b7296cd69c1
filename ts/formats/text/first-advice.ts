// A scanner knows only the record that it refuses. The reader of the file may know a better remedy, and adds it here.
import { type Advice, remediesIn } from '../../advice.js';
import { messageOf, messagePartsOf, type RowforgeError, withMessageParts } from '../../errors.js';

/** Puts a line of advice before the others of an error that is on its way up. It `replaces` those that it outdoes. */
export function putAdviceFirst(error: RowforgeError, line: Advice, replaces?: (other: Advice) => boolean): void {
  const { reason, advice } = messagePartsOf(error);
  const parts = { reason, advice: [line, ...advice.filter((other) => !replaces?.(other))] };
  withMessageParts(error, parts);
  Object.assign(error, { message: messageOf(error.code, error, parts), remedies: remediesIn(parts.advice) });
}
