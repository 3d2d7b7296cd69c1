import { instantiateSync } from '@assemblyscript/loader';
import { RowforgeError } from '../errors.js';
import { wasmBytes } from './bytes.generated.js';
import type { Kernels } from './kernels.js';

let compiled: WebAssembly.Module | undefined;

/** Supplies the compiled kernels, where a runtime does not allow compiling bytes. */
export function useModule(module: WebAssembly.Module): void {
  compiled = module;
}

function compile(): WebAssembly.Module {
  const bytes = wasmBytes();
  try {
    return new WebAssembly.Module(bytes);
  } catch (cause) {
    if (typeof WebAssembly === 'object' && WebAssembly.validate(bytes)) {
      throw new RowforgeError('UNSUPPORTED_RUNTIME', 'this runtime does not allow compiling WebAssembly.', {
        cause,
        advice: "Allow 'wasm-unsafe-eval' in the Content-Security-Policy, or bundle with the workerd condition.",
      });
    }
    throw new RowforgeError('UNSUPPORTED_RUNTIME', 'rowforge needs WebAssembly with SIMD, which this runtime lacks.', {
      cause,
      advice: 'It is in Node 20, Chrome 115, Firefox 89, Safari 16.4 and their successors.',
    });
  }
}

/** A new instance of the kernels. The module is compiled on first use, once. */
export function instantiate(host: Record<string, unknown>): Kernels {
  compiled ??= compile();
  return instantiateSync(compiled, { host }).instance.exports as unknown as Kernels;
}
