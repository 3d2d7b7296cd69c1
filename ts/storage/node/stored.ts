import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { RowforgeError } from '../../errors.js';
import type { TextRange } from '../stored-text.js';
import { fileFault } from './faults.js';

/** A file as it was when its reading began, and where in it the text starts. */
export interface Place {
  readonly name: string;
  readonly ino: number;
  readonly size: number;
  readonly mtimeMs: number;
  readonly start: number;
  /** Set while the file is held open. All threads share the process's descriptors. */
  readonly descriptor?: number;
}

/** Reads a range at once. Unless it is held open, the file is opened for each, so that no handle outlives a reading. */
export function readTextRange(
  place: Place,
  { offset, length }: TextRange,
  buffer: Uint8Array = new Uint8Array(length),
): Uint8Array {
  let descriptor: number | undefined;
  try {
    descriptor = place.descriptor ?? openSync(place.name, 'r');
    const { ino, size, mtimeMs } = fstatSync(descriptor);
    const isSame =
      ino === place.ino && (place.descriptor !== undefined || size > place.size || mtimeMs === place.mtimeMs);
    if (isSame && readSync(descriptor, buffer, 0, length, place.start + offset) === length) {
      return buffer.subarray(0, length);
    }
  } catch (cause) {
    fileFault('read', place.name)(cause);
  } finally {
    if (descriptor !== undefined && place.descriptor === undefined) closeSync(descriptor);
  }
  throw new RowforgeError('FAILED_READ_FILE', 'the file changed while it was read.', { file: place.name });
}
