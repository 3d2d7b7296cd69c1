import { PAGE_BYTES } from '../../wasm/claim.js';
import type { Address } from '../../wasm/kernels.js';
import { moduleOf } from '../../wasm/module.js';
import { PrintLayout } from '../../wasm/print-abi.js';
import { wasmBytes } from '../../wasm/print-bytes.generated.js';

/** The exports of assembly/print/index.ts, where each is described. */
interface PrintKernels {
  readonly memory: WebAssembly.Memory;
  heapBase(): Address;
  printBase64(out: Address, bytes: Address, length: number): Address;
}

/** Whole groups of three bytes, which fit the module's first memory with their text. */
const PIECE = 0.75 * PAGE_BYTES;

const decoder = new TextDecoder();
let kernels: PrintKernels | undefined;

export function base64(bytes: Uint8Array): string {
  kernels ??= new WebAssembly.Instance(moduleOf('print', wasmBytes)).exports as unknown as PrintKernels;
  const memory = new Uint8Array(kernels.memory.buffer);
  const input = kernels.heapBase();
  const out = input + PIECE + PrintLayout.Padding;
  let text = '';
  for (let at = 0; at < bytes.length; at += PIECE) {
    const piece = bytes.subarray(at, at + PIECE);
    memory.set(piece, input);
    text += decoder.decode(memory.subarray(out, kernels.printBase64(out, input, piece.length)));
  }
  return text;
}
