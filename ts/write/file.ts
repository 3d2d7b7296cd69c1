// One file, or a stream of its bytes, as a destination.
import type { Encode } from '../formats/file-format.js';
import type { WarningLog } from '../warnings.js';
import type { Destination } from './destination.js';

/** A store puts a file in one step, so there is nothing to commit or to take back. */
export function fileDestination(
  encode: Encode,
  put: (chunks: AsyncGenerator<Uint8Array>, warnings: WarningLog) => Promise<void>,
): Destination {
  return {
    open: async () => ({ writesEmptyFile: true }),
    encode: (parts, warnings) => encode(parts, warnings),
    put: (_, chunks, warnings) => put(chunks, warnings),
    commit: async () => undefined,
    abort: async () => {},
  };
}
