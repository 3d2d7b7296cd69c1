// Turns the rows of a `CellIndex` into spans of the root lane, and checks that each ends where its last cell does.
import { Kind } from '../../ts/wasm/abi';
import { Lane } from '../lanes/lane';
import { maxRecordBytes } from '../settings';
import { isLineBreak } from '../text/ascii';
import { dialect } from './dialect';
import { CRLF } from './separators';

/**
 * Puts at most `count` rows in `root` from `row` on, and returns how many. The first starts at the index's `entry`, and each
 * has `stride` entries. All must end as the first does. A row of empty cells, or a comment, is left to split.ts.
 */
export function fillRows(root: Lane, row: u32, count: u32, entry: usize, stride: u32): u32 {
  if (!count) return 0;
  root.check(row + count - 1);
  const width = <u32>root.width;
  const ending = <u32>load<u16>(load<u32>(entry + 4 * width) - 1);
  if (!isLineBreak(ending & 0xff)) return 0;
  const slots = root.slots + 8 * row;
  // A lone CR is told from CRLF by the byte after it.
  const endsInReturn = stride === width && (ending & 0xff) === (CRLF & 0xff);
  const compared: u32 = stride > width ? 0xffff : 0xff;
  let rows = dialect.comment < 0 && !endsInReturn ? fillFours(slots, count, entry, stride, width, ending, compared) : 0;
  for (entry += 4 * stride * rows; rows < count; rows++, entry += 4 * stride) {
    const start = load<u32>(entry);
    const end = load<u32>(entry + 4 * width) - 1;
    if ((load<u16>(end) ^ ending) & compared) break;
    if (endsInReturn && load<u16>(end) === CRLF) break;
    if (end - start < width) break;
    if (end - start > maxRecordBytes) break;
    if (<i32>load<u8>(start) === dialect.comment) break;
    store<u32>(slots + 8 * rows, start);
    store<u32>(slots + 8 * rows, end - start, 4);
  }
  memory.fill(root.tags + row, <u8>Kind.Struct, rows);
  return rows;
}

/** The same, four rows at a time. */
function fillFours(slots: usize, count: u32, entry: usize, stride: u32, width: u32, ending: u32, compared: u32): u32 {
  const step = 4 * stride;
  const widths = i32x4.splat(width);
  const maxLengths = i32x4.splat(min<u32>(maxRecordBytes, i32.MAX_VALUE));
  const endings = i32x4.splat(ending & compared);
  const masks = i32x4.splat(compared);
  const breakLengths = i32x4.splat(1 + stride - width);
  let rows: u32 = 0;
  for (let next = entry + step; rows + 4 <= count; rows += 4, next += 4 * step) {
    const first = load<u32>(next);
    const second = load<u32>(next + step);
    const third = load<u32>(next + 2 * step);
    const fourth = load<u32>(next + 3 * step);
    const nextStarts = i32x4(first, second, third, fourth);
    const starts = v128.load32_lane(next - step, v128.shuffle<i32>(nextStarts, nextStarts, 0, 0, 1, 2), 0);
    const lengths = i32x4.sub(i32x4.sub(nextStarts, starts), breakLengths);
    const back = 1 + stride - width;
    const two = v128.load32_lane(second - back, v128.load32_zero(first - back), 1);
    const found = v128.load32_lane(fourth - back, v128.load32_lane(third - back, two, 2), 3);
    const isMisfit = v128.or(i32x4.gt_s(widths, lengths), i32x4.gt_s(lengths, maxLengths));
    if (v128.any_true(v128.or(isMisfit, v128.xor(v128.and(found, masks), endings)))) break;
    v128.store(slots + 8 * rows, v128.shuffle<i32>(starts, lengths, 0, 4, 1, 5));
    v128.store(slots + 8 * rows, v128.shuffle<i32>(starts, lengths, 2, 6, 3, 7), 16);
  }
  return rows;
}
