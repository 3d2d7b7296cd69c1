import type { Address } from './kernels.js';

/** The exports of assembly/rules/index.ts, where each is described. A buffer that is absent has the address 0. */
export interface RulesKernels {
  readonly memory: WebAssembly.Memory;

  findNonMultiples(values: Address, count: number, units: number, scale: number, out: Address): void;
}
