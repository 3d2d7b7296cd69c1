// Holds the DataFrame, and does all the work on it off the page's thread.
import { Session } from '../../dist/browser/rowforge.js';
import { cellText, editableSchema, fieldTree, notice } from './describe.js';
import { SAMPLES } from './samples.js';

const spark = new Session({ onWarning() {} });
const LISTED_REJECTS = 200;
let frame;

async function formatOf(file) {
  const head = await file.slice(0, 256).text();
  if (head.startsWith('PAR1')) return 'parquet';
  if (head.startsWith('ARROW1') || /\.arrows?$/i.test(file.name)) return 'arrow';
  return /\.(json|jsonl|ndjson|geojson)(\.gz)?$/i.test(file.name) || /^\s*[[{]/.test(head) ? 'json' : 'csv';
}

const JOBS = {
  sample: ({ name }) => new File(SAMPLES[name].parts(), name),

  async read({ file, schema, options, mode, recordsAt, dateFormat }, report) {
    frame = undefined;
    const format = await formatOf(file);
    const onProgress = ({ bytesRead }) => report(bytesRead / (file.size || 1));
    const ofFormat = { json: { recordsAt, fieldOrder: 'source' }, csv: { dateFormat } }[format];
    const start = performance.now();
    frame = await spark.read[format](file, { schema, mode, onProgress, ...ofFormat, ...options });
    const milliseconds = performance.now() - start;
    const warnings = frame.warnings.map((warning) => ({ ...notice(warning), count: warning.count }));
    const rejects = frame.rejects.samples
      .slice(0, LISTED_REJECTS)
      .map((reject) => ({ ...notice(reject), record: cellText(reject.record) }));
    return {
      ...{
        format,
        milliseconds,
        bytes: file.size,
        rows: frame.count(),
        warnings,
        rejects,
        rejected: frame.rejects.count,
      },
      origin: schema ? 'declared' : format === 'json' || format === 'csv' ? 'inferred from every row' : 'from the file',
      fields: fieldTree(frame),
      ddl: editableSchema(frame.schema),
    };
  },

  rows({ start, length }) {
    const upToEnd = frame.limit(start + length);
    const types = frame.schema.fields.map((field) => field.dataType);
    return upToEnd.tail(upToEnd.count() - start).map((row) => types.map((type, at) => cellText(row.get(at), type)));
  },

  async write({ format }) {
    const chunks = [];
    const sink = new WritableStream({ write: (chunk) => void chunks.push(chunk) });
    await frame.write[format](sink, format === 'arrow' ? { format: 'file' } : {});
    return new Blob(chunks);
  },
};

self.onmessage = async ({ data: { id, job, parameters } }) => {
  try {
    postMessage({ id, result: await JOBS[job](parameters, (progress) => postMessage({ id, progress })) });
  } catch (error) {
    postMessage({ id, error: { message: error.message, mentions: notice(error).mentions } });
  }
};
