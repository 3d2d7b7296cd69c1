import { useFileSystem } from './io/file-system.js';
import { nodeFileSystem } from './io/node/file-system.js';

useFileSystem(nodeFileSystem);

export * from './index.js';
