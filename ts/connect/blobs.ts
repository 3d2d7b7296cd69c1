import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { type Channel, rpc } from './channel.js';
import { protocolError } from './faults.js';
import { retrying } from './retry.js';

const PIECE_BYTES = 2 ** 18;

/** The session's cache of blobs on the server, where each is known by its SHA-256 and stays until the session ends. */
export class BlobCache {
  readonly #channel: Channel;
  readonly #uploading = new Map<string, Promise<unknown>>();

  constructor(channel: Channel) {
    this.#channel = channel;
  }

  /** Uploads `bytes` unless the server has them, and returns their hash. */
  async put(bytes: Uint8Array, signal: AbortSignal | undefined): Promise<string> {
    const hash = createHash('sha256').update(bytes).digest('hex');
    // Uploads of one blob take turns, so that the second finds it there and does not replace it while it is in use.
    while (this.#uploading.has(hash)) await this.#uploading.get(hash);
    const upload = retrying(this.#channel, signal, () => this.#upload(`cache/${hash}`, bytes, signal));
    const forget = () => this.#uploading.delete(hash);
    this.#uploading.set(hash, upload.then(forget, forget));
    await upload;
    return hash;
  }

  async #upload(name: string, bytes: Uint8Array, signal: AbortSignal | undefined): Promise<void> {
    const { statuses } = await this.#channel.unary(rpc.artifactStatus, { names: [name] }, { signal });
    if (statuses[name]?.exists) return;
    const { artifacts } = await this.#channel.upload(rpc.addArtifacts, pieces(name, bytes), signal);
    if (!artifacts[0]?.isCrcSuccessful) throw protocolError('rows were damaged on their way to the server.');
  }
}

function* pieces(name: string, bytes: Uint8Array) {
  const piece = (index: number) => {
    const data = bytes.subarray(index * PIECE_BYTES, (index + 1) * PIECE_BYTES);
    return { data, crc: BigInt(crc32(data)) };
  };
  const count = Math.ceil(bytes.length / PIECE_BYTES);
  if (count === 1) yield { batch: { artifacts: [{ name, data: piece(0) }] } };
  else
    yield { beginChunk: { name, totalBytes: BigInt(bytes.length), numChunks: BigInt(count), initialChunk: piece(0) } };
  for (let index = 1; index < count; index++) yield { chunk: piece(index) };
}
