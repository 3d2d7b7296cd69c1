// The writer holds a byte array as a span: two u32, its address and its length.
import { copyUsual } from '../../memory/bytes';
import { copyPadded, storePairs, usualSize } from '../bits';

/** The spans of `count` values that have Arrow's offsets into `bytes`. */
export function offsetSpans(offsets: usize, count: u32, bytes: usize, out: usize): void {
  for (let i: u32 = 0; i < count; i += 4) {
    const starts = v128.load(offsets + i * 4);
    const lengths = i32x4.sub(v128.load(offsets + i * 4, 4), starts);
    storePairs(out + i * 8, i32x4.add(starts, i32x4.splat(<i32>bytes)), lengths);
  }
}

/** The spans of `count` values of `width` bytes each. */
export function fixedSpans(values: usize, count: u32, width: u32, out: usize): void {
  for (let i: u32 = 0; i < count; i++) store<u64>(out + i * 8, ((<u64>width) << 32) | (values + i * width));
}

/** The sum of the lengths. */
export function measureSpans(spans: usize, count: u32): f64 {
  let total: u64 = 0;
  for (const end = spans + count * 8; spans < end; spans += 8) total += load<u32>(spans, 4);
  return <f64>total;
}

/** Copies the bytes of the spans to `out`, and points the spans there. */
export function moveSpans(spans: usize, count: u32, out: usize): void {
  for (const end = spans + count * 8; spans < end; spans += 8) {
    copyPadded(out, load<u32>(spans), load<u32>(spans, 4));
    store<u32>(spans, out);
    out += load<u32>(spans, 4);
  }
}

/** Encodes spans as PLAIN, in `size` bytes. Each follows its length in `prefixSize` bytes: 4, or 0 if all have one length. */
export function encodeSpans(spans: usize, count: u32, prefixSize: u32, size: u32, out: usize): void {
  const usual = usualSize(size - count * prefixSize, count);
  if (usual === 16) joinSpans(spans, count, prefixSize, out, 16);
  else if (usual === 32) joinSpans(spans, count, prefixSize, out, 32);
  else joinSpans(spans, count, prefixSize, out, 64);
}

// @inline
function joinSpans(spans: usize, count: u32, prefixSize: u32, out: usize, usual: u32): void {
  for (const end = spans + count * 8; spans < end; spans += 8) {
    const length = load<u32>(spans, 4);
    store<u32>(out, length);
    copyUsual(out + prefixSize, load<u32>(spans), length, usual);
    out += prefixSize + length;
  }
}
