// Holds the DataFrame, and does all the work on it off the page's thread.
import { badCell, fieldTree, notice, rejectNotice, shortened } from './describe.js';
import { inspector, Session } from './library.js';
import { fieldText } from './options.js';
import { SAMPLES } from './samples.js';

const spark = new Session({ onWarning() {} });
const LISTED_REJECTS = 200;
const CELLS_PER_PAGE = 100;
const MILLISECONDS_BETWEEN_PAUSES = 50;

/** The controller that stops each running job, by its id. */
const running = new Map();
let frame;
let timeZone;
/** Reads the frame's file under the visitor's options, and any others. */
let readFile;
/** The entries of the report that are known: at first those of the frame's samples. */
let entries;

function originOf(format, { schema, jsonSchema, schemaHints }) {
  if (jsonSchema) return schemaHints ? 'from the JSON Schema, with hints' : 'from the JSON Schema';
  if (schema) return 'declared';
  if (format !== 'json' && format !== 'csv') return schemaHints ? 'from the file, with hints' : 'from the file';
  return schemaHints ? 'inferred, with hints' : 'inferred from every row';
}

const faultCount = () => frame.rejects.counts.reduce((sum, { count }) => sum + count, 0);

/** Makes sure that the entries up to `end` are known. A frame keeps only its first bad rows, so that may take a reading. */
async function findEntries(end, { signal, report }) {
  if (entries.length >= Math.min(end, faultCount())) return;
  const all = [];
  await readFile({ signal, onReject: (reject) => all.push(...inspector.reportEntries(reject)) }, report);
  // By now the frame may be another file's.
  signal.throwIfAborted();
  entries = all;
}

function pageOfCells(start) {
  const end = start + CELLS_PER_PAGE;
  return {
    start,
    entries: entries.slice(start, end).map(badCell),
    previous: start > 0 ? start - CELLS_PER_PAGE : undefined,
    next: end < faultCount() ? end : undefined,
  };
}

const JOBS = {
  sample: ({ name }) => new File(SAMPLES[name].parts(), name),

  // If the file cannot be opened, reading it in any format says why.
  detect: ({ file }) => inspector.formatOfFile(file).catch(() => 'csv'),

  async read({ source: { file }, format, options }, { report }) {
    frame = undefined;
    readFile = (more, report) => {
      const onProgress = ({ bytesRead }) => report(bytesRead / (file.size || 1));
      return spark.read[format](file, { ...options, ...more, onProgress });
    };
    const start = performance.now();
    frame = await readFile({}, report);
    const milliseconds = performance.now() - start;
    entries = frame.rejects.samples.flatMap(inspector.reportEntries);
    timeZone = options.timeZone;
    return {
      milliseconds,
      bytes: file.size,
      options,
      rows: frame.count(),
      warnings: frame.warnings.map(notice),
      rejects: frame.rejects.samples.slice(0, LISTED_REJECTS).map(rejectNotice),
      rejected: frame.rejects.count,
      counts: frame.rejects.counts,
      badCells: pageOfCells(0),
      origin: originOf(format, options),
      fields: fieldTree(frame),
      schemaText: frame.schema.fields.map(fieldText).join(',\n'),
    };
  },

  rows: ({ start, length }) => inspector.cells(frame, start, start + length, timeZone).map((row) => row.map(shortened)),

  async badCells({ start }, job) {
    await findEntries(start + CELLS_PER_PAGE, job);
    return pageOfCells(start);
  },

  async report(_, job) {
    await findEntries(Infinity, job);
    const chunks = [];
    for await (const chunk of inspector.csvReport([entries])) chunks.push(chunk);
    return { blob: new Blob(chunks), warnings: [] };
  },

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
