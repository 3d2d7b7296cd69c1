// Generates the typed messages of ts/connect from spark.proto, which is their one definition.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const { resolve } = createRequire(import.meta.url);
const cwd = fileURLToPath(new URL('../ts/connect', import.meta.url));
const out = mkdtempSync(join(tmpdir(), 'rowforge-proto-'));
const plugin = [process.execPath, resolve('@bufbuild/protoc-gen-es/bin/protoc-gen-es')];
const template = JSON.stringify({ version: 'v2', plugins: [{ local: plugin, opt: 'target=ts', out }] });

try {
  execFileSync(process.execPath, [resolve('@bufbuild/buf/bin/buf'), 'generate', '--template', template], {
    cwd,
    stdio: 'inherit',
  });
  writeFileSync(join(cwd, 'spark.generated.ts'), readFileSync(join(out, 'spark_pb.ts')));
} finally {
  rmSync(out, { recursive: true });
}
