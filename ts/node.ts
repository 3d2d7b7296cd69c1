import { useThreads } from './formats/text/files.js';
import { workerPoolOf } from './formats/threads/node/worker-pool.js';
import { shareFile } from './formats/threads/share.js';
import { useFileSystem } from './storage/file-system.js';
import { nodeFileSystem } from './storage/node/store.js';

useFileSystem(nodeFileSystem);
useThreads((file, scanner, ingestion, threads, streams) =>
  shareFile(file, scanner, ingestion, workerPoolOf(threads), streams),
);

export * from './index.js';
