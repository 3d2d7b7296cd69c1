import { advise, readerOf } from '../../advice.js';
import type { Contents } from '../../columns/contents.js';
import { keepDecoded } from '../../columns/size.js';
import { RowforgeError } from '../../errors.js';
import type { MemoryBudget } from '../../memory.js';
import { Pacer } from '../../pacer.js';
import { concat } from '../../storage/chunks.js';
import type { Input } from '../../storage/source.js';
import { type FileSettings, readColumnarFiles } from '../columnar/files.js';
import { lz4Frame } from '../columnar/lz4.js';
import { portableZstd } from '../columnar/zstd.js';
import { emptyFile, MAX_SIGNATURE_BYTES, refuseOtherFormat } from '../signatures.js';
import { check, decoding } from './faults.js';
import type { Decompress } from './ipc/batch.js';
import { type DecodeStep, decodeFile, decodeStream, isIpcFile } from './ipc/decoder.js';

export function readArrow(inputs: AsyncIterable<Input>, settings: FileSettings): AsyncGenerator<Contents> {
  return readColumnarFiles(inputs, settings, readFile);
}

/** What is taken for Arrow IPC, by its first bytes. */
const OTHER_FORMATS = new Map([
  [
    'FEA1',
    { code: 'UNSUPPORTED_FEATURE', reason: 'this is Feather version 1.', advice: 'Write it again as version 2.' },
  ],
  [
    'PAR1',
    { code: 'FAILED_READ_FILE', reason: 'this is Parquet, not Arrow.', advice: advise`Use ${readerOf('parquet')}.` },
  ],
]);

const decompressorOf =
  ({ file, budget }: FileSettings): Decompress =>
  (codec, bytes, size) => {
    const expanded = [lz4Frame, portableZstd][codec]?.(bytes, size, file, budget);
    check(expanded?.length === size, 'a compressed buffer does not have the size that it says');
    return expanded;
  };

/** A stream is read as it arrives. A file is read through its footer, so one that cannot seek is held in memory. */
export async function* readFile(input: Input, settings: FileSettings): AsyncGenerator<Contents> {
  const decompress = decompressorOf(settings);
  const { budget } = settings;
  const chunks = new ByteQueue(input.chunks(), settings);
  const head = await chunks.peek(MAX_SIGNATURE_BYTES);
  if (head.length === 0) throw emptyFile(settings.file);
  const other = OTHER_FORMATS.get(String.fromCharCode(...head.subarray(0, 4)));
  if (other) throw new RowforgeError(other.code, other.reason, { file: settings.file, advice: other.advice });
  refuseOtherFormat(head, 'Arrow', settings.file);
  if (!isIpcFile(head)) {
    return yield* drive(decodeStream(settings, decompress), (size) => chunks.read(size), settings);
  }
  const whole = input.canSeek && !chunks.holds(input.size) ? undefined : await chunks.read(Infinity);
  budget?.scratch.set(0);
  const access = whole ? undefined : await input.randomAccess();
  const size = whole?.length ?? access?.byteLength ?? 0;
  let position = 0;
  const seek = (to: number) => {
    position = to;
  };
  const read = async (count: number) => {
    const start = position;
    position = Math.min(position + count, size);
    // Columns are views of the whole file, so it is counted among them, and again once a stream has let them go.
    if (whole) budget?.keep(whole.buffer, whole.buffer.byteLength);
    else budget?.scratch.add(position - start);
    return access
      ? new Uint8Array(await access.slice(start, position))
      : (whole as Uint8Array).subarray(start, position);
  };
  yield* drive(decodeFile(size, seek, settings, decompress), read, settings);
}

async function* drive(
  decoder: DecodeStep<void>,
  read: (size: number) => Promise<Uint8Array>,
  { file, signal, budget }: FileSettings,
): AsyncGenerator<Contents> {
  const pacer = new Pacer(signal);
  for (let bytes: Uint8Array = new Uint8Array(); ; ) {
    if (pacer.isDue(bytes.length)) await pacer.pause();
    const step = decoding({ file }, () => decoder.next(bytes));
    if (step.done) return;
    if (typeof step.value === 'number') bytes = await read(step.value);
    else {
      const part = step.value();
      keepDecoded(budget, part.batches);
      yield part;
    }
  }
}

/** Chunks, cut again to the sizes asked for. A size is never allocated before that many bytes have come. */
class ByteQueue {
  readonly #chunks: AsyncIterator<Uint8Array>;
  readonly #budget: MemoryBudget | undefined;
  readonly #pacer: Pacer;
  #held: Uint8Array = new Uint8Array();

  constructor(chunks: AsyncIterator<Uint8Array>, { budget, signal }: FileSettings) {
    this.#budget = budget;
    this.#pacer = new Pacer(signal);
    this.#chunks = chunks;
  }

  holds(size: number | undefined): boolean {
    return this.#held.length === size;
  }

  async peek(size: number): Promise<Uint8Array> {
    if (this.#held.length < size) this.#held = join([await this.read(size), this.#held]);
    return this.#held.subarray(0, size);
  }

  async read(size: number): Promise<Uint8Array> {
    const pieces: Uint8Array[] = [];
    const budget = this.#budget;
    for (let missing = size, length = 0; ; ) {
      const piece = this.#held.subarray(0, missing);
      this.#held = this.#held.subarray(piece.length);
      pieces.push(piece);
      missing -= piece.length;
      length += piece.length;
      if (piece.buffer !== budget?.callersBuffer) budget?.scratch.add(piece.length);
      if (pieces.length > 2) {
        // The pieces are copied when they are joined.
        budget?.check(length);
        if (this.#pacer.isDue(piece.length)) await this.#pacer.pause();
      }
      const next = missing > 0 ? await this.#chunks.next() : undefined;
      if (!next || next.done) return join(pieces);
      this.#held = next.value;
    }
  }
}

/** `concat`, without the copy when the pieces already lie side by side. */
function join(all: readonly Uint8Array[]): Uint8Array {
  const pieces = all.filter((piece) => piece.length > 0);
  const [first, second] = pieces;
  if (pieces.length === 1) return first;
  const touch =
    pieces.length === 2 && first.buffer === second.buffer && first.byteOffset + first.length === second.byteOffset;
  return touch ? new Uint8Array(first.buffer, first.byteOffset, first.length + second.length) : concat(pieces);
}
