// Holds the DataFrame, and does all the work on it off the page's thread.
import { fieldTree, notice, rejectNotice, shortened } from './describe.js';
import { inspector, Session } from './library.js';
import { fieldText } from './options.js';
import { SAMPLES } from './samples.js';

const spark = new Session({ onWarning() {} });
const LISTED_REJECTS = 200;
const MILLISECONDS_BETWEEN_PAUSES = 50;

/** The controller that stops each running job, by its id. */
const running = new Map();
let frame;
let timeZone;

function originOf(format, { schema, schemaHints }) {
  if (schema) return 'declared';
  if (format !== 'json' && format !== 'csv') return schemaHints ? 'from the file, with hints' : 'from the file';
  return schemaHints ? 'inferred, with hints' : 'inferred from every row';
}

const JOBS = {
  sample: ({ name }) => new File(SAMPLES[name].parts(), name),

  // If the file cannot be opened, reading it in any format says why.
  detect: ({ file }) => inspector.formatOfFile(file).catch(() => 'csv'),

  async read({ source: { file }, format, options }, { report }) {
    frame = undefined;
    const onProgress = ({ bytesRead }) => report(bytesRead / (file.size || 1));
    const start = performance.now();
    frame = await spark.read[format](file, { ...options, onProgress });
    timeZone = options.timeZone;
    return {
      milliseconds: performance.now() - start,
      bytes: file.size,
      options,
      rows: frame.count(),
      warnings: frame.warnings.map(notice),
      rejects: frame.rejects.samples.slice(0, LISTED_REJECTS).map(rejectNotice),
      rejected: frame.rejects.count,
      origin: originOf(format, options),
      fields: fieldTree(frame),
      schemaText: frame.schema.fields.map(fieldText).join(',\n'),
    };
  },

  rows: ({ start, length }) => inspector.cells(frame, start, start + length, timeZone).map((row) => row.map(shortened)),

  async write({ format }, { signal }) {
    const chunks = [];
    const warnings = [];
    let lastPause = performance.now();
    async function write(chunk) {
      chunks.push(chunk);
      if (performance.now() - lastPause < MILLISECONDS_BETWEEN_PAUSES) return;
      // The page's messages, such as the one that stops this job, arrive only in a pause.
      await new Promise((resume) => setTimeout(resume));
      lastPause = performance.now();
    }
    const onWarning = (warning) => warnings.push(notice(warning));
    const ofFormat = format === 'arrow' && { format: 'file' };
    await frame.write[format](new WritableStream({ write }), { ...ofFormat, signal, onWarning });
    return { blob: new Blob(chunks), warnings };
  },
};

self.onmessage = async ({ data: { id, job, parameters } }) => {
  if (job === 'stop') return running.get(id)?.abort();
  const controller = new AbortController();
  running.set(id, controller);
  const report = (progress) => postMessage({ id, progress });
  try {
    postMessage({ id, outcome: { value: await JOBS[job](parameters, { signal: controller.signal, report }) } });
  } catch (error) {
    postMessage({ id, outcome: { error: notice(error) } });
  } finally {
    running.delete(id);
  }
};
