import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { Session } from 'rowforge';
import { describe, expect, onTestFinished, test } from 'vitest';
import { internalSettings } from '../../ts/columns/with-warnings.js';
import { jsonFiles } from '../../ts/formats/json/files.js';
import { openSource } from '../../ts/storage/source.js';
import { all, failureOf, folderWith, inPieces, jsonLines, utf8 } from './fixtures.js';

const { read, readStream } = new Session();
const ROWS = [{ name: 'Zoë 🦊' }, { name: 'Ada' }];
const TEXT = jsonLines(ROWS);

const pathOf = (bytes) => join(folderWith({ data: bytes }), 'data');

const SOURCES = {
  Uint8Array: (bytes) => new Uint8Array(bytes),
  'view into a larger buffer': (bytes) => new Uint8Array([9, 9, 9, ...bytes, 9]).subarray(3, -1),
  Buffer: (bytes) => Buffer.from(bytes),
  ArrayBuffer: (bytes) => new Uint8Array(bytes).buffer,
  Blob: (bytes) => new Blob([bytes]),
  File: (bytes) => new File([bytes], 'data'),
  Response: (bytes) => new Response(bytes),
  Request: (bytes) => new Request('http://localhost/', { method: 'POST', body: bytes }),
  ReadableStream: (bytes) => new Blob([bytes]).stream(),
  'Node stream': (bytes) => createReadStream(pathOf(bytes), { highWaterMark: 5 }),
  'generator that reuses its buffer': (bytes) => inPieces(bytes, 1),
  path: pathOf,
  'file: URL': (bytes) => pathToFileURL(pathOf(bytes)),
  'list of paths': (bytes) => [pathOf(bytes)],
};

describe.each(Object.entries(SOURCES))('a %s', (_, sourceOf) => {
  test.each([
    ['plain', (bytes) => bytes],
    ['gzipped', gzipSync],
  ])('is read in every format, %s', async (_, pack) => {
    const df = await read.json(sourceOf(pack(utf8(TEXT))));
    expect(df.toObjects()).toEqual(ROWS);
    expect((await read.csv(sourceOf(pack(utf8('name\nZoë 🦊\nAda'))))).toObjects()).toEqual(ROWS);
    expect((await read.arrow(sourceOf(pack(df.toIPC())))).toObjects()).toEqual(ROWS);
  });
});

test('text is read as it is, whatever the encoding option says', async () => {
  expect((await read.json({ text: TEXT }, { encoding: 'utf-16le' })).toObjects()).toEqual(ROWS);
});

test('string chunks may end between the halves of a surrogate pair', async () => {
  expect((await read.json(Readable.from(TEXT.split('')))).toObjects()).toEqual(ROWS);
});

test('bytes in memory reach the scanner as views', async () => {
  const bytes = utf8(`\ufeff${TEXT.repeat(100_000)}`);
  let length = 0;
  for await (const file of jsonFiles(openSource(bytes, internalSettings({})), {})) {
    for await (const chunk of file.chunks) {
      expect(chunk.buffer === bytes.buffer).toBe(true);
      length += chunk.length;
    }
  }
  expect(length).toBe(bytes.length - 3);
});

test.each([
  [42, /42 is not a source/],
  [null, /null is not a source/],
  [[], /an array is not a source/],
  [Promise.resolve(), /Await the promise/],
  [Readable.from([{ a: 1 }]), /read\.rows/],
])('what is not a source is refused: %#', async (source, message) => {
  expect(await failureOf(read.json(source))).toMatchObject({
    code: 'INVALID_SOURCE',
    message: expect.stringMatching(message),
  });
});

test.each(['ReadableStream', 'Response', 'Node stream'])('a %s cannot be read twice', async (kind) => {
  const source = SOURCES[kind](utf8(TEXT));
  await read.json(source);
  await expect(read.json(source, { schema: 'name string' })).rejects.toThrow(/already been read/);
});

test('a stream over a path can be iterated again, and one over a generator says that it cannot', async () => {
  const again = readStream.json(pathOf(TEXT));
  expect([(await all(again))[0].count(), (await all(again))[0].count()]).toEqual([2, 2]);
  const spent = readStream.json(inPieces(TEXT, 8), { schema: 'name string' });
  await all(spent);
  await expect(all(spent)).rejects.toThrow(/already been read/);
});

test('an error page is not read as data, and the query stays out of the message', async () => {
  const server = createServer((_, response) => response.writeHead(404).end('{"error":"no"}')).listen(0, '127.0.0.1');
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, 'listening');
  const url = `http://127.0.0.1:${server.address().port}/a.json`;
  const error = await failureOf(read.json(await fetch(`${url}?token=secret`)));
  expect(error.message).toBe(`[FAILED_READ_FILE] ${url}: the response has status 404.`);
});

test('progress counts the stored bytes of all the files, and ends at their total', async () => {
  const [a, b] = [TEXT.repeat(50_000), gzipSync(TEXT)];
  const folder = folderWith({ a, b });
  const reports = [];
  await read.json(folder, { onProgress: (progress) => reports.push(progress) });
  const totalBytes = Buffer.byteLength(a) + b.length;
  const counts = reports.map(({ bytesRead }) => bytesRead);
  expect(counts.length).toBeGreaterThan(2);
  expect(counts).toEqual(counts.toSorted((x, y) => x - y));
  expect(reports.at(-1)).toEqual({ bytesRead: totalBytes, totalBytes, file: join(folder, 'b') });
});
