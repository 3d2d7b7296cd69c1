// Decimal to binary, correctly rounded by the method of Eisel and Lemire.
import { storePowerOfFive } from '../host';

/** Beyond these, any 64-bit significand gives zero or infinity. */
const MIN_EXPONENT = -342;
const MAX_EXPONENT = 308;
const powersOfFive = memory.data(16 * (MAX_EXPONENT - MIN_EXPONENT + 1), 16);

const FRACTION_BITS = 52;
const EXPONENT_BIAS = 1023;
const INFINITE_EXPONENT = 0x7ff;

/** The least significand of 18 digits. No double needs more than 17 to be told from its neighbours. */
export const MIN_LONG_SIGNIFICAND: u64 = 100_000_000_000_000_000;

/** The double nearest to `significand` × 10^`exponent`. */
export function toDouble(significand: u64, exponent: i32): f64 {
  if (!significand || exponent < MIN_EXPONENT) return 0;
  if (exponent > MAX_EXPONENT) return Infinity;
  return roundProduct(significand, exponent, powerOfFive(exponent));
}

/** The address of the leading 128 bits of 5^`exponent`. */
// @inline
export function powerOfFive(exponent: i32): usize {
  const power = powersOfFive + 16 * (exponent - MIN_EXPONENT);
  if (!load<u64>(power, 8)) storePowerOfFive(exponent, power);
  return power;
}

/** The whole part of log2(10^`exponent`). 217706 / 2^16 is log2(10), closely enough for this range. */
// @inline
export function binaryExponent(exponent: i32): i32 {
  return (217706 * exponent) >> 16;
}

/**
 * Whether a normal double, printed with as many digits as `significand` has, gives `significand` × 10^`exponent`. That is
 * so if the two differ by at most half a unit of the last digit. `toDouble` must have seen the exponent.
 */
export function isPrintedDouble(significand: u64, exponent: i32): bool {
  measureGap(significand, exponent);
  return <u64>abs(gap.distance) <= (gap.power >> (gap.shift + 1)) + 1;
}

/** How many units of the last digit the nearest normal double is above that number, to within 10^-15 if it is near. */
export function unitsToDouble(significand: u64, exponent: i32): f64 {
  measureGap(significand, exponent);
  return (-(<f64>gap.distance) * <f64>((<u64>1) << gap.shift)) / <f64>gap.power;
}

/** How far a number is above the nearest double. One unit of its last digit is `power` over 2^`shift`. */
@unmanaged
class Gap {
  distance: i64;
  power: u64;
  shift: i64;
}

const gap = changetype<Gap>(memory.data(offsetof<Gap>(), 8));

function measureGap(significand: u64, exponent: i32): void {
  const power = powersOfFive + 16 * (exponent - MIN_EXPONENT);
  const zeros = clz(significand);
  significand <<= zeros;
  const carried = multiplyHigh(significand, load<u64>(power));
  const low = significand * load<u64>(power, 8) + carried;
  const high = multiplyHigh(significand, load<u64>(power, 8)) + u64(low < carried);
  // The product's first 53 bits are a double. The next 64, taken as signed, are the distance to the nearest double.
  const dropped = 10 + (high >> 63);
  gap.distance = <i64>((high << (64 - dropped)) | (low >> dropped));
  // One unit of the last digit adds the power, shifted as the significand was, to the product.
  gap.power = load<u64>(power, 8);
  gap.shift = dropped - zeros;
}

/** The high word of a 128-bit product, which WASM has no instruction for. */
// @inline
function multiplyHigh(a: u64, b: u64): u64 {
  const aLow = a & 0xffffffff;
  const bLow = b & 0xffffffff;
  const inner = (a >> 32) * bLow + ((aLow * bLow) >> 32);
  const outer = aLow * (b >> 32) + (inner & 0xffffffff);
  return (a >> 32) * (b >> 32) + (inner >> 32) + (outer >> 32);
}

/** 10^e is 5^e × 2^e, so the leading bits of significand × 5^e are those of the result. 128 bits of 5^e always do. */
// @inline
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

  // Keep 54 bits: the significand and one to round by.
  const topBit = <i32>(high >> 63);
  const dropped = topBit + 9;
  let bits = high >> dropped;
  let biased = binaryExponent(exponent) + 63 + topBit - zeros + EXPONENT_BIAS;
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

/** Whether an integer's set bits span more than a double's 53. */
export function roundsAsDouble(magnitude: u64): bool {
  return <i64>(64 - clz(magnitude) - ctz(magnitude)) > FRACTION_BITS + 1;
}
