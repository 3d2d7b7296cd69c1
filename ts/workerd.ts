// Workers may not compile bytes, so here the kernels arrive as a module that was compiled at deployment.
// @ts-expect-error The build makes this file, and only a Workers bundler can import it.
import kernels from '../dist/rowforge.wasm';
import { useModule } from './wasm/module.js';

useModule(kernels);

export * from './index.js';
