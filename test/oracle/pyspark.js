import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { env, installPython } from '../spark/python.js';
import { CASES, FINGERPRINT, question } from './cases.js';

/** Puts every case to a real PySpark, and returns what a recording holds. */
export async function askPySpark() {
  const folder = mkdtempSync(join(tmpdir(), 'rowforge-oracle-'));
  const [questions, answers] = ['questions.json', 'answers.json'].map((name) => join(folder, name));
  try {
    writeFileSync(questions, JSON.stringify(CASES.map(question)));
    const script = fileURLToPath(new URL('answer.py', import.meta.url));
    await promisify(execFile)(installPython(), [script, questions, answers], { cwd: folder, env, maxBuffer: 2 ** 26 });
    return { cases: FINGERPRINT, ...JSON.parse(readFileSync(answers, 'utf8')) };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
