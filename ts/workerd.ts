// Workers may not compile bytes, so here the kernels arrive as modules that were compiled at deployment.
// @ts-expect-error Only a Workers bundler can import such a file.
import zstd from '@dweb-browser/zstd-wasm/zstd_wasm_bg.wasm';
// @ts-expect-error The same, and the build makes this one.
import parquetKernels from '../dist/parquet.wasm';
// @ts-expect-error The same.
import printKernels from '../dist/print.wasm';
// @ts-expect-error The same.
import kernels from '../dist/rowforge.wasm';
// @ts-expect-error The same.
import rulesKernels from '../dist/rules.wasm';
import { useRules } from './frame/rules-code.js';
import { RULES_CODE } from './rules/index.js';
import { useModule } from './wasm/module.js';

useModule(kernels);
useModule(parquetKernels, 'parquet');
useModule(printKernels, 'print');
useModule(rulesKernels, 'rules');
useModule(zstd, 'zstd');
useRules(() => RULES_CODE);

export * from './index.js';
