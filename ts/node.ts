import { useThreads } from './ingest/text/files.js';
import { shareFile } from './ingest/threads/share.js';
import { useFileSystem } from './io/file-system.js';
import { crewOf } from './io/node/crew.js';
import { nodeFileSystem } from './io/node/file-system.js';

useFileSystem(nodeFileSystem);
useThreads((file, scanner, ingestion, threads) => shareFile(file, scanner, ingestion, crewOf(threads)));

export * from './index.js';
