// Decimal to binary, correctly rounded by the method of Eisel and Lemire.
import { storePowerOfFive } from '../host';

/** Beyond these, any 64-bit significand gives zero or infinity. */
const LOWEST_EXPONENT = -342;
const HIGHEST_EXPONENT = 308;
const powersOfFive = memory.data(16 * (HIGHEST_EXPONENT - LOWEST_EXPONENT + 1), 16);

const FRACTION_BITS = 52;
const EXPONENT_BIAS = 1023;
const INFINITE_EXPONENT = 0x7ff;

/** The double nearest to `significand` × 10^`exponent`. */
export function toDouble(significand: u64, exponent: i32): f64 {
  if (!significand || exponent < LOWEST_EXPONENT) return 0;
  if (exponent > HIGHEST_EXPONENT) return Infinity;
  const power = powersOfFive + 16 * (exponent - LOWEST_EXPONENT);
  if (!load<u64>(power, 8)) storePowerOfFive(exponent, power);
  return roundProduct(significand, exponent, power);
}

function multiplyHigh(a: u64, b: u64): u64 {
  const aLow = a & 0xffffffff;
  const bLow = b & 0xffffffff;
  const inner = (a >> 32) * bLow + ((aLow * bLow) >> 32);
  const outer = aLow * (b >> 32) + (inner & 0xffffffff);
  return (a >> 32) * (b >> 32) + (inner >> 32) + (outer >> 32);
}

/** 10^e is 5^e × 2^e, so the leading bits of significand × 5^e are those of the result. 128 bits of 5^e always do. */
function roundProduct(significand: u64, exponent: i32, power: usize): f64 {
  const zeros = <i32>clz(significand);
  significand <<= zeros;
  let high = multiplyHigh(significand, load<u64>(power, 8));
  let low = significand * load<u64>(power, 8);
  // The power's low word matters only if a carry from it could reach the 55 bits that are kept.
  if ((high & 0x1ff) === 0x1ff) {
    const more = multiplyHigh(significand, load<u64>(power));
    low += more;
    high += u64(low < more);
  }

  // Keep 54 bits: the significand and one to round by. 217706 / 2^16 is log2(10), closely enough for this range.
  const topBit = <i32>(high >> 63);
  const dropped = topBit + 9;
  let bits = high >> dropped;
  let biased = ((217706 * exponent) >> 16) + 63 + topBit - zeros + EXPONENT_BIAS;
  if (biased <= 0) {
    if (biased < -62) return 0;
    bits >>= 1 - biased;
    biased = 1;
  } else if (low <= 1) {
    // Exactly halfway, which only these exponents allow: round to even.
    if (exponent >= -4 && exponent <= 23 && (bits & 3) === 1 && bits << dropped === high) bits--;
  }
  // The significand's leading bit adds one to the exponent field, and a carry from rounding adds another.
  const result = ((<u64>(biased - 1)) << FRACTION_BITS) + ((bits + 1) >> 1);
  return reinterpret<f64>(min(result, (<u64>INFINITE_EXPONENT) << FRACTION_BITS));
}
