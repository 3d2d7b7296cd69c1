// The page's one state, and every action that changes it. view.js draws it.
import { save } from './dom.js';
import { Engine } from './engine.js';
import { defaultOptions, withEdits, withOptions, withoutSchema } from './options.js';
import { SAMPLES } from './samples.js';

const WELCOME = {
  /** What to read: `{ source, format, options }`. The controls and the shown call are made from it. */
  request: undefined,
  /** Text that has been typed and not yet applied, by the name of its option. */
  edits: {},
  /** What the schema's editor shows until it is edited. */
  schemaText: '',
  /** Why the edits cannot be applied. */
  editError: undefined,
  /** The job that is running: `{ job, share, controller }`. */
  task: undefined,
  /** What the last reading gave. It stays on screen while the same file is read again. */
  result: undefined,
  /** The page of its bad cells that is shown: `{ start, entries, previous, next }`. */
  badCells: undefined,
  /** Why there is no result. */
  error: undefined,
  /** What the writer of the last download said: `{ name, warnings, error }`. */
  written: undefined,
};

const engine = new Engine();
const listeners = [];
let state = WELCOME;

/** Resolves to whether the latest request was read. */
let reading;

/** Calls `listener` after each change, with the state and the one before it. */
export const subscribe = (listener) => listeners.push(listener);

function update(changes) {
  const before = state;
  state = { ...state, ...changes };
  for (const listener of listeners) listener(state, before);
}

/** Runs a job in place of any other. It resolves to `{ value }` or `{ error }`, or to nothing if another took its place. */
async function work(job, parameters) {
  cancel();
  const controller = new AbortController();
  update({ task: { job, controller } });
  const onProgress = (share) => update({ task: { job, controller, share } });
  const outcome = await engine.ask(job, parameters, { signal: controller.signal, onProgress });
  if (state.task?.controller !== controller) return undefined;
  update({ task: undefined });
  return outcome;
}

export const cancel = () => state.task?.controller.abort();

async function detectAndRead() {
  if (!state.request.format) {
    const detected = await work('detect', { file: state.request.source.file });
    if (!detected?.value) return detected;
    const options = defaultOptions(detected.value, state.request.options);
    update({ request: { ...state.request, format: detected.value, options } });
  }
  return work('read', state.request);
}

function read(request, changes) {
  update({ edits: {}, editError: undefined, written: undefined, ...changes, request });
  reading = detectAndRead().then((outcome) => {
    if (!outcome) return false;
    const { value: result, error } = outcome;
    update({ result, error, badCells: result?.badCells, schemaText: result?.schemaText ?? state.schemaText });
    return !error;
  });
}

/** Starts afresh with a request, or with none at the welcome. */
export function visit(request) {
  cancel();
  if (request) read(request, WELCOME);
  else update(WELCOME);
}

export async function openSample(name) {
  const made = await work('sample', { name });
  if (made?.value) open({ file: made.value, isMadeHere: true }, SAMPLES[name].rules);
  else if (made && !made.error.isCancelled) update({ error: made.error });
}

/** `source` has the `file`. One that the visitor has no copy of has `isMadeHere`, or its `text` for the call to hold. */
export const open = (source, rules) => visit({ source, options: defaultOptions(undefined, rules) });

/** Another format takes other options, so only `mode` and the rules are kept. */
export const chooseFormat = (format) =>
  read({ ...state.request, format, options: defaultOptions(format, state.request.options) }, { schemaText: '' });

export const edit = (name, text) => update({ edits: { ...state.edits, [name]: text }, editError: undefined });

/** Applies the edits, and then `change` to the options, and reads the file again. It returns false if the edits are faulty. */
export function apply(change = (options) => options) {
  const { request, edits, schemaText } = state;
  let options;
  try {
    options = withEdits(request.options, edits, schemaText);
  } catch (error) {
    update({ editError: error });
    return false;
  }
  read({ ...request, options: change(options) }, { schemaText: edits.schema ?? schemaText });
  return true;
}

export function applyRemedy(remedy) {
  // While a reading runs, the remedies on screen lack its options, and would undo them.
  if (state.task?.job !== 'read') apply((options) => withOptions(options, remedy.options));
}

export function inferSchema() {
  update({ edits: withOptions(state.edits, { schema: undefined, jsonSchema: undefined }), schemaText: '' });
  apply(withoutSchema);
}

export const fetchRows = async (start, length) => (await engine.ask('rows', { start, length })).value;

export async function turnToCells(start) {
  // While a reading runs, the cells on screen are those of the one before.
  if (state.task?.job === 'read') return;
  const { value, error } = (await work('badCells', { start })) ?? {};
  if (value) update({ badCells: value });
  else if (error && !error.isCancelled) update({ result: undefined, badCells: undefined, error });
}

/** Downloads the rows in a format, or with `'report'` the bad cells. */
export async function download(format) {
  if (Object.keys(state.edits).length > 0 && !apply()) return;
  if (!(await reading)) return;
  const [job, ending] = format === 'report' ? ['report', 'bad-cells.csv'] : ['write', format];
  const name = state.request.source.file.name.replace(/(\.\w+)?(\.(gz|zstd?|zip))?$/i, `.${ending}`);
  const { value, error } = (await work(job, { format })) ?? {};
  if (value) save(value.blob, name);
  if (value || (error && !error.isCancelled)) update({ written: { name, warnings: value?.warnings ?? [], error } });
}

export const saveSource = () => save(state.request.source.file, state.request.source.file.name);
