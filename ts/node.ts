import { useRules } from './frame/rules-code.js';
import { RULES_CODE } from './rules/index.js';
import { useFileSystem } from './storage/file-system.js';
import { nodeFileSystem } from './storage/node/store.js';
import { useThreads } from './threads/threads.js';
import { useUtf16Writer } from './wasm/engine.js';

useFileSystem(nodeFileSystem);
useRules(() => RULES_CODE);
// Deno's `Buffer` writes in JavaScript, and Bun's own encoder is as fast as the kernel.
if (!process.versions.deno && !process.versions.bun) useUtf16Writer((memory) => Buffer.from(memory));
useThreads(async (asked, streams) => (await import('./threads/node/worker-pool.js')).workerPool(asked, streams));

export * from './index.js';
