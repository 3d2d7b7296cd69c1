import { RowforgeError } from '../errors.js';
import type { Kernels } from './kernels.js';
import { wasmBytes } from './rows-bytes.generated.js';

/**
 * The kernels of ingestion, without and with the scanners of text, which are half of their size. Then those of Parquet,
 * those that write CSV and JSON, those of conditions and rules, and the library that compresses with Zstandard.
 */
type ModuleName = 'rows' | 'text' | 'parquet' | 'print' | 'rules' | 'zstd';

const compiled: Partial<Record<ModuleName, WebAssembly.Module>> = {};

/** Supplies compiled kernels, where a runtime does not allow compiling bytes. */
export function useModule(module: WebAssembly.Module, name: ModuleName = 'text'): void {
  compiled[name] = module;
}

/** Each module is compiled on first use, once. */
export function moduleOf(name: ModuleName, bytesOf: () => Uint8Array<ArrayBuffer>): WebAssembly.Module {
  compiled[name] ??= compile(bytesOf());
  return compiled[name];
}

function compile(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module {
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

/** Once the larger module is there, it serves every source. */
export const ingestionModule = (): WebAssembly.Module => compiled.text ?? moduleOf('rows', wasmBytes);

/** A new instance of the kernels of ingestion. */
export function instantiate(host: WebAssembly.ModuleImports): Kernels {
  return new WebAssembly.Instance(ingestionModule(), { host }).exports as unknown as Kernels;
}
