// The ways in which the same records can reach a destination.
import { mkdirSync, writeFileSync } from 'node:fs';
import { createDataFrame, Session } from 'rowforge';
import { openTable } from 'rowforge/delta';
import { rowforge } from '../cli/run.js';
import { racing } from '../delta/tables.js';

export const QUIET = { onWarning() {} };
export const spark = new Session(QUIET);

export const inBatches = (items, size) =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));

export const TEXT_OF = {
  json: (records) => records.map((record) => `${JSON.stringify(record)}\n`).join(''),
  csv(records) {
    const names = Object.keys(records[0]);
    const line = (cells) => `${cells.map((cell) => (/[",]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell))}\n`;
    return [names, ...records.map((record) => names.map((name) => String(record[name] ?? '')))].map(line).join('');
  },
};

let files = 0;

/** Writes `records` as a file beside `path`. */
function fileOf(path, format, records) {
  mkdirSync(`${path}-in`, { recursive: true });
  const file = `${path}-in/${files++}.${format}`;
  writeFileSync(file, TEXT_OF[format](records));
  return file;
}

/** By name, a stream of `records`. `meanwhile` runs once the write has begun, where the source allows that. */
function streams(format, path, records, { sampleRows, meanwhile }) {
  const file = () => fileOf(path, format, records);
  const bytes = new TextEncoder().encode(TEXT_OF[format](records));
  return {
    'a file': () => spark.readStream[format](file()),
    'a file, by a sample': () => spark.readStream[format](file(), { sampleRows }),
    'bytes that come once': () => spark.readStream[format](racing([bytes], meanwhile), { sampleRows }),
    ...(format === 'json' && {
      'a stream of rows': () => spark.readStream.rows(racing(records, meanwhile), { sampleRows }),
    }),
  };
}

/** Each route as `[name, write]`. `write(records, options)` adds them to the table or Parquet folder at `path`. */
export function routesTo(kind, path, format, { partitionBy, hasFrames } = {}) {
  const open = () => openTable(path, QUIET);
  const save = (data) =>
    kind === 'delta'
      ? data.write.format('delta').mode('append').option('mergeSchema', true).save(path)
      : data.write.parquet(path, { mode: 'append', partitionBy });
  const routes = Object.keys(streams(format, path, [{}], {})).flatMap((name) => [
    [name, (records, options) => save(streams(format, path, records, options)[name]())],
    [
      `${name}, through a filter`,
      (records, options) => save(streams(format, path, records, options)[name]().filter(options.see)),
    ],
  ]);
  if (hasFrames) routes.push(['a frame', (records) => save(createDataFrame(records, null, QUIET))]);
  if (kind === 'delta' && format === 'json') {
    routes.push(
      ['rows', async (records, { meanwhile }) => Promise.all([(await open()).append(records), meanwhile()])],
      ['an iterable of rows', async (records, { meanwhile }) => (await open()).append(racing(records, meanwhile))],
      [
        'a writer',
        async (records, { sampleRows }) => {
          const writer = (await open()).writer({ maxRows: sampleRows });
          await Promise.all([...records.map((record) => writer.write(record)), writer.close()]);
        },
      ],
    );
  }
  return routes;
}

export function commandTo(kind, path, format, { partitionBy }) {
  const flags = ['--to', kind, '--write-mode', 'append', ...(partitionBy ? ['--partition-by', partitionBy] : [])];
  return async (records) => {
    const { status, stderr } = await rowforge(['convert', fileOf(path, format, records), path, ...flags]);
    if (status !== 0) throw new Error(stderr);
  };
}
