import { readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';

const FILE = new URL('recording.json.gz', import.meta.url);

/** PySpark's answers: `{ cases, pyspark, answers }`, with the cases' fingerprint and PySpark's version. */
export const readRecording = () => JSON.parse(gunzipSync(readFileSync(FILE)));

export const writeRecording = (recording) => writeFileSync(FILE, gzipSync(JSON.stringify(recording), { level: 9 }));
