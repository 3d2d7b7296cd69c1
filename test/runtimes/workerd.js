import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fetch, Miniflare } from 'miniflare';
import { run, tool } from './tools.js';

export const COMPATIBILITY_DATE = '2026-04-01';

const LOCAL = { compatibilityDate: COMPATIBILITY_DATE, host: '127.0.0.1', cf: false, telemetry: { enabled: false } };

/** Bundles a Worker as `wrangler deploy` would, with nothing sent anywhere, and starts it in workerd. */
export async function startWorker(project, name, wranglerArguments, options) {
  const out = join(project, `deployed-${name}`);
  await run(tool('node'), [tool('wrangler'), 'deploy', '--dry-run', '--outdir', out, ...wranglerArguments], project);
  const files = (extension, type) =>
    readdirSync(out)
      .filter((file) => file.endsWith(extension))
      .map((file) => ({ type, path: join(out, file) }));
  const modules = [...files('.js', 'ESModule'), ...files('.wasm', 'CompiledWasm')];
  const worker = new Miniflare({
    name,
    modules,
    modulesRoot: out,
    ...LOCAL,
    ...options,
  });
  return { worker, url: await worker.ready, script: modules[0].path };
}

/** Attaches to the inspector of a Worker that was started with an `inspectorPort`. */
export async function inspect(worker, name) {
  const address = new URL(`/core:user:${name}`, await worker.getInspectorURL());
  const { webSocket } = await fetch(address.href.replace(/^ws/, 'http'), { headers: { upgrade: 'websocket' } });
  webSocket.accept();
  const takeSnapshot = () =>
    new Promise((resolve) => {
      let text = '';
      webSocket.addEventListener('message', function listen({ data }) {
        const { id, method, params } = JSON.parse(data);
        if (method === 'HeapProfiler.addHeapSnapshotChunk') text += params.chunk;
        if (id === undefined) return;
        webSocket.removeEventListener('message', listen);
        resolve(JSON.parse(text));
      });
      webSocket.send(JSON.stringify({ id: 1, method: 'HeapProfiler.takeHeapSnapshot' }));
    });
  return {
    /** All that the isolate keeps alive. A heap snapshot counts WASM memories, which `Runtime.getHeapUsage` does not. */
    async heldBytes() {
      const { snapshot, nodes } = await takeSnapshot();
      const fields = snapshot.meta.node_fields;
      const size = fields.indexOf('self_size');
      return nodes.reduce((sum, value, at) => (at % fields.length === size ? sum + value : sum), 0);
    },
    close: () => webSocket.close(),
  };
}

/** An R2 bucket of workerd, as a binding that this process can call. */
export async function startBucket() {
  const worker = new Miniflare({ ...LOCAL, modules: true, script: 'export default {};', r2Buckets: ['BUCKET'] });
  return { worker, bucket: await worker.getR2Bucket('BUCKET') };
}

/** Runs `script`, a Worker with an R2 binding named BUCKET, for one request, and gives the JSON of its answer. */
export async function runWorker(script) {
  const worker = new Miniflare({
    ...LOCAL,
    modules: [{ type: 'ESModule', path: 'main.js', contents: script }],
    r2Buckets: ['BUCKET'],
  });
  try {
    return await (await worker.dispatchFetch('http://127.0.0.1/')).json();
  } finally {
    await worker.dispose();
  }
}
