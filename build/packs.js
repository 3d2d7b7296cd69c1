// Which source files share a file of dist/cjs. V8 scans all the code that it is given, which takes a millisecond for
// every 30 KB, and Node takes a quarter of that to open a file. So the usual jobs each get a few packs that hold little
// else. A file in the wrong pack costs time, and changes no result.
import { PROGRAMS } from './entries.js';

/**
 * Each pack with its files and folders in ts/, or else in node_modules/. `a/{b,c}` is `a/b` and `a/c`. The longest name
 * that fits a file decides.
 */
const PACKS = {
  // Every job.
  core: `ingest wasm types/{data-type,description,format,hints,index,json} row/{row,shape} frame/data-frame session/{create,session} threads/threads
    columns/{atomic-types,column,contents,display,join,range,slice,with-warnings}`,
  node: 'node storage/file-system storage/node/{store,zlib}',
  schemas: 'types',
  faults: `ingest/verify/{advice,corrupt-record,malformed,messages} ingest/lanes/bad-value ingest/type-to-hold
    ingest/infer/{absent-hints,conflicts,names} ingest/table-types`,
  wording: 'ingest/warnings/{flags,wording}',
  fieldFormats: 'ingest/formats/{lane-format,patterns,remedies,unused}',
  formatAdvice: 'ingest/formats/{number-advice,time-advice,value-advice} currencies',

  // Objects, and Arrow.
  objects: 'formats/objects',
  rareObjects: 'formats/objects/{json-text,library-values,source-value}',
  ipc: 'formats/arrow/{bits,foreign,ipc-writer,types} formats/arrow/ipc/{flat-builder,messages,tables}',
  arrow: 'formats/arrow formats/columnar/merge',
  arrowRead: 'formats/arrow/{ipc,read}',

  // What is done with a frame.
  rows: 'columns row frame/{cells,records,show}',
  frame: 'frame',
  steps: 'frame/steps',
  stream:
    'frame/{stream,steps/effect,steps/inferred-column} session/{stream-parts,stream-reader} warning-totals ingest/infer/schema-scan',

  // Reading files.
  files: `session/{config,formats,reader} frame/option-builder formats/{file-format,names,registry,signatures,spark-options}
    formats/{arrow,csv,json,parquet}/{file-format,options} formats/text/{encoding,options} folders/detect delta/read-options
    storage/{chunks,decompress,find,location,origin,origins,pull,source,store}`,
  session: 'session',
  storage: 'storage',
  disk: 'storage/node/{faults,read,stored}',
  folderWalk: 'storage/node',
  s3: 'storage/{bucket,r2,retry,s3,upload} aws4fetch',
  unzip: 'storage/unzip @zip.js',
  text: 'formats/text',
  codePages: 'formats/text/code-pages chardet',
  csv: 'formats/csv',
  json: 'formats/json',
  threads: 'formats/threads',

  // Writing files.
  write: 'write/{destination,file,write} frame/{write-rows,writer} storage/sink folders/options',
  diskWrite: 'storage/node/write',
  textWrite: 'formats/{csv,json,text}/write formats/text/{format-values,print-engine}',
  tables: 'write folders',

  parquet: `formats/parquet formats/columnar/groups
    hyparquet-writer/src/{bytewriter,indexes,metadata,parquet-writer,schema,thrift,unconvert}`,
  parquetRead: 'formats/parquet/read formats/columnar hyparquet',
  hyparquetWriter: 'hyparquet-writer',
  zstd: 'formats/parquet/write/zstd @dweb-browser',
};

/** `a/{b,c}` as `a/b` and `a/c`. */
function expand(name) {
  const [, before, choices, after] = /^(.*)\{([^{}]*)\}(.*)$/.exec(name) ?? [];
  return choices ? choices.split(',').flatMap((choice) => expand(before + choice + after)) : [name];
}

export const PLACES = new Map(
  Object.entries(PACKS).flatMap(([pack, names]) =>
    names.split(/\s+/).flatMap((name) => expand(name).map((place) => [place, pack])),
  ),
);

/** The pack of a file, given its path from the root. A kernel, and a folder or a package with no place, has its own. */
export function packOf(path) {
  const name = path.replace(/^ts\/|^.*?node_modules\//, '').replace(/\.\w+$/, '');
  const own = (text) =>
    text.replace(/\W+(.)/g, (_, letter) => letter.toUpperCase()).replace(/^./, (letter) => letter.toLowerCase());
  if (path === PROGRAMS['scan-worker']) return 'scanWorker';
  if (name.endsWith('bytes.generated')) return own(name.slice('wasm/'.length, -'.generated'.length));
  for (const parts = name.split('/'); parts.length > 0; parts.pop()) {
    const pack = PLACES.get(parts.join('/'));
    if (pack) return pack;
  }
  return name.includes('/') ? own(name.split('/')[0]) : 'core';
}
