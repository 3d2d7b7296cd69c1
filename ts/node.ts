import { useThreads } from './formats/text/files.js';
import { workerPoolOf } from './formats/threads/node/worker-pool.js';
import { shareFile } from './formats/threads/share.js';
import { useFileSystem } from './storage/file-system.js';
import { nodeFileSystem } from './storage/node/store.js';
import { useUtf16Writer } from './wasm/engine.js';

useFileSystem(nodeFileSystem);
// Deno's `Buffer` writes in JavaScript, and Bun's own encoder is as fast as the kernel.
if (!process.versions.deno && !process.versions.bun) useUtf16Writer((memory) => Buffer.from(memory));
useThreads((file, scanner, ingestion, threads, streams) =>
  shareFile(file, scanner, ingestion, workerPoolOf(threads), streams),
);

export * from './index.js';
