// An ingestion endpoint. POST JSON Lines or CSV, and get Arrow IPC or a 422 that lists the bad rows.
import { RowforgeError, Session } from 'rowforge';

const FORMATS = new Map([
  ['application/x-ndjson', 'json'],
  ['application/jsonl', 'json'],
  ['application/json', 'json'],
  ['text/csv', 'csv'],
  ['text/tab-separated-values', 'csv'],
]);
const ARROW = { headers: { 'content-type': 'application/vnd.apache.arrow.stream' } };

/** The status goes out with the first byte, so this much Arrow is held back while a 422 is still possible. */
const HELD_BYTES = 8 * 2 ** 20;
const LISTED_ROWS = 100;

/** The start of an Arrow message that never comes. A reader could take a stream cut between messages for whole. */
const BROKEN_MESSAGE = Uint8Array.of(255, 255, 255, 255, 0, 1, 0, 0, 0);

// The bodies come from strangers and an isolate has 128 MB, so the limits are tighter than the defaults.
const spark = new Session({ mode: 'DROPMALFORMED', maxMemoryBytes: 2 ** 25, maxRecordBytes: 2 ** 20, maxFields: 500 });

const problem = (status, error, more) => Response.json({ error, ...more }, { status });

class BadRows {
  count = 0;
  rows = [];

  add = ({ code, row, line, path, message, record }) => {
    if (this.count++ >= LISTED_ROWS) return;
    this.rows.push({ code, row, line, path, message, record: String(record).slice(0, 1000) });
  };
}

/** The Arrow IPC of a body, a chunk at a time. The body is read no faster than the chunks are taken. */
function arrowChunks(body, format, options) {
  const { readable, writable } = new TransformStream();
  const writing = spark.readStream[format](body, options).write.arrow(writable, { format: 'stream' });
  // A failure aborts `writable`, so it is met by whoever reads the chunks.
  writing.catch(() => {});
  return readable.values();
}

/** The rest of a response that is too large to hold. From here on, a bad row can only break it off. */
async function* streamed(held, chunks, bad) {
  try {
    while (held.length > 0) yield held.shift();
    for await (const chunk of chunks) {
      if (bad.count > 0) throw new Error(bad.rows[0].message);
      yield chunk;
    }
  } catch (error) {
    yield BROKEN_MESSAGE;
    throw error;
  } finally {
    await chunks.return();
  }
}

async function ingest(body, format, schema, checkOnly) {
  const bad = new BadRows();
  const chunks = arrowChunks(body, format, { schema, onReject: bad.add });
  const held = [];
  let heldBytes = 0;
  for (let next = await chunks.next(); !next.done; next = await chunks.next()) {
    if (checkOnly || bad.count > 0) continue;
    held.push(next.value);
    heldBytes += next.value.length;
    if (heldBytes > HELD_BYTES) return new Response(ReadableStream.from(streamed(held, chunks, bad)), ARROW);
  }
  if (bad.count > 0) return problem(422, 'Some rows are bad.', { count: bad.count, rows: bad.rows });
  return checkOnly ? new Response(null, { status: 204 }) : new Response(new Blob(held), ARROW);
}

export default {
  async fetch(request) {
    const { pathname, searchParams } = new URL(request.url);
    const format = FORMATS.get(request.headers.get('content-type')?.split(';')[0].trim().toLowerCase());
    if (pathname !== '/' && pathname !== '/check') return problem(404, 'POST to / or to /check.');
    if (request.method !== 'POST') {
      return Response.json({ error: 'POST JSON Lines or CSV.' }, { status: 405, headers: { allow: 'POST' } });
    }
    if (!format) return problem(415, `The content type must be one of ${[...FORMATS.keys()].join(', ')}.`);
    try {
      return await ingest(request.body ?? new Uint8Array(), format, searchParams.get('schema'), pathname === '/check');
    } catch (error) {
      if (!(error instanceof RowforgeError)) throw error;
      return problem(error.code === 'LIMIT_EXCEEDED' ? 413 : 400, error.message, { code: error.code });
    }
  },
};
