// The last test runs the built package, since a worker cannot load TypeScript.
import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { Session } from 'rowforge';
import { afterAll, expect, test } from 'vitest';
import { useThreads } from '../../ts/ingest/text/files.js';
import { readPiece } from '../../ts/ingest/threads/read-piece.js';
import { shareFile } from '../../ts/ingest/threads/share.js';
import { tuning } from '../../ts/ingest/tuning.js';
import { times } from './loops.js';

const { read, readStream } = new Session();
const DEFAULTS = { ...tuning };
afterAll(() => Object.assign(tuning, DEFAULTS));

/** The real sharing and the real reading of pieces, with tiny pieces, through the clone that a message is. */
let readAhead = 0;
let offers = 0;
useThreads((file, scanner, ingestion) =>
  shareFile(file, scanner, ingestion, {
    size: 2,
    collect: async () => {},
    offer(task) {
      if (++offers % 3 === 0) return undefined;
      const sent = structuredClone(task, { transfer: [task.bytes.buffer] });
      const reading = readPiece(sent);
      if (reading) readAhead++;
      return new Promise((resolve) => setImmediate(resolve, structuredClone({ bytes: sent.bytes, reading })));
    },
  }),
);

/** All that a user can see of a reading. */
async function outcomeOf(format, bytes, options) {
  const faultOf = ({ message, record }) => [message, record];
  const seen = { rows: [], rejects: [] };
  try {
    const frames = options.sampleRows ? readStream[format](bytes, options) : [await read[format](bytes, options)];
    for await (const frame of frames) {
      Object.assign(seen, { schema: frame.schema.json(), why: frame.explainSchema() });
      seen.rows.push(...frame.toObjects());
      seen.rejects.push(...frame.rejects.samples.map(faultOf));
    }
    return seen;
  } catch (error) {
    return faultOf(error);
  }
}

const LINES = {
  json: [
    ['{"a":1,"b":"x","c":[{"d":1}]}', '{"a":2,"b":"é"}', '{"c":[],"a":3}', ''],
    [
      '{"a":0.5}',
      '{"a":9007199254740993}',
      '{"b":7}',
      '{"e":null}',
      '{"e":true}',
      '{"c":{"d":1}}',
      '{"c":[null]}',
      '{"a":',
      'null',
    ],
  ],
  csv: [
    ['1,x,', '2,"two\n3,lines,\n4,",', '5,"y",', ',,'],
    ['0.5,x,', '007,x,', '1,x,2024-03-04', '1,x,7', '1,2,3,4', '1,"open', '1,caf\xe9,', '9007199254740993,,'],
  ],
};

test.each(['json', 'csv'])('threads change nothing that is read from %s', async (format) => {
  const [usual, odd] = LINES[format];
  const line = fc.oneof({ weight: 40, arbitrary: fc.constantFrom(...usual) }, fc.constantFrom(...odd));
  const options = fc.record({
    mode: fc.constantFrom('FAILFAST', 'DROPMALFORMED', 'PERMISSIVE'),
    verifySchema: fc.boolean(),
    schema: fc.constantFrom(null, null, 'a long, b string'),
  });
  const property = fc.asyncProperty(
    fc.array(line, { minLength: 60, maxLength: 90 }),
    options,
    fc.constantFrom({}, {}, { sampleRows: 20 }),
    fc.integer({ min: 16, max: 120 }),
    async (lines, given, streaming, pieceBytes) => {
      const bytes =
        format === 'csv' ? Buffer.from(`a,b,c\n${lines.join('\n')}`, 'latin1') : Buffer.from(lines.join('\r\n'));
      const settings = { ...given, ...streaming, ...(format === 'csv' && { sep: ',' }) };
      tuning.pieceBytes = pieceBytes;
      expect(await outcomeOf(format, bytes, { ...settings, threads: 2 })).toEqual(
        await outcomeOf(format, bytes, settings),
      );
    },
  );
  readAhead = 0;
  await fc.assert(property, { seed: 8, numRuns: Number(process.env.RUNS ?? 80), endOnFailure: true });
  expect(readAhead).toBeGreaterThan(200);
});

test('a source that fails is reported after the bad row before it', async () => {
  async function* source() {
    yield `${times(100, (a) => (a === 90 ? '{' : `{"a":${a}}`)).join('\n')}${'\n'.repeat(70)}`;
    throw new Error('lost');
  }
  tuning.pieceBytes = 64;
  await expect(read.json(source(), { threads: 2 })).rejects.toMatchObject({ line: 91 });
});

test('real threads take part, give the same table, and let the process end', () => {
  const script = `
    import { MessagePort } from 'node:worker_threads';
    import { Session } from 'rowforge';
    let transfers = 0;
    const { postMessage } = MessagePort.prototype;
    MessagePort.prototype.postMessage = function (message, moved) {
      postMessage.call(this, message, moved);
      if (message.bytes?.length === 0) transfers++;
    };
    const { read } = new Session();
    const text = 'n,s,gap\\n' + Array.from({ length: 300000 }, (_, n) => n + ',"é' + (n % 90000 ? '' : '\\n') + n + '",\\n').join('');
    const alone = (await read.csv({ text })).toObjects();
    for (let tries = 0; transfers === 0 && tries < 200; tries++) await read.csv({ text }, { threads: 2 });
    const shared = (await read.csv({ text }, { threads: 2 })).toObjects();
    console.log(transfers > 0, JSON.stringify(shared) === JSON.stringify(alone));`;
  const run = spawnSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8', timeout: 25_000 });
  expect([run.stdout, run.stderr, run.status]).toEqual(['true true\n', '', 0]);
});
