// The fewest decimal digits that give a double or a float back.
import { shortestFloat, storePowerOfTen } from './host';

/** A decimal in memory: its digits as one number, and the power of ten that they are multiplied by. */
// @inline
function setDecimal(decimal: usize, digits: u64, exponent: i32): void {
  store<u64>(decimal, digits);
  store<i32>(decimal, exponent, 8);
}

const MIN_POWER = -292;
const MAX_POWER = 324;
/** The leading 128 bits of each power of ten. Filled on demand. */
const POWERS = memory.data(16 * (MAX_POWER - MIN_POWER + 1), 16);

const IMPLIED_BIT: u64 = 1 << 52;
/** A double is its significand, as an integer, times two to the power of its stored exponent less this. */
const BIAS = 1075;
const LOW_HALF: u64 = 0xffffffff;

/** The high 64 bits of a product whose second factor is below 2^63. */
// @inline
function multiplyHigh(a: u64, b: u64): u64 {
  const middle = (a >> 32) * (b & LOW_HALF) + (((a & LOW_HALF) * (b & LOW_HALF)) >> 32);
  const carried = (a & LOW_HALF) * (b >> 32) + (middle & LOW_HALF);
  return (a >> 32) * (b >> 32) + (middle >> 32) + (carried >> 32);
}

/** A whole part, made odd if there is a fraction. So it compares with any even number as the exact value would. */
// @inline
function roundToOdd(whole: u64, fraction: u64): u64 {
  return whole | u64(fraction > 1);
}

/** The power of ten that scales a double. 1262611 / 2^22 is log10(2), and 524031 / 2^22 is log10(4/3). */
function powerFor(binary: i32, isLopsided: bool): i32 {
  return -((binary * 1262611 - (isLopsided ? 524031 : 0)) >> 22);
}

/** The shift of a significand that leaves the point of its product with a power between two words. 1741647 / 2^19 is log2(10). */
function shiftFor(binary: i32, power: i32): u64 {
  return <u64>(binary + ((power * 1741647) >> 19) + 1);
}

/**
 * Sets `decimal` for a double that is positive and finite, by Giulietti's Schubfach. The digits may end in zeros.
 *
 * The numbers that round to the double form an interval. Scaled by the right power of ten, that is at least 1 and under 10
 * wide, so it holds an integer, and at most one multiple of ten. That multiple is the shortest, and failing it the nearest
 * integer is. Everything is counted in quarters, which makes the ends of the interval whole before they are scaled.
 */
export function findShortestDouble(decimal: usize, bits: u64): void {
  const biased = <i32>(bits >> 52);
  const significand = (bits & (IMPLIED_BIT - 1)) | (biased ? IMPLIED_BIT : 0);
  const binary = max(biased, 1) - BIAS;
  // Below a power of two the doubles are twice as dense.
  const isLopsided = significand === IMPLIED_BIT && biased > 1;
  const power = powerFor(binary, isLopsided);
  const shift = shiftFor(binary, power);
  const entry = POWERS + 16 * (power - MIN_POWER);
  if (load<u64>(entry, 8) === 0) storePowerOfTen(power, entry);
  const powerLow = load<u64>(entry);
  const powerHigh = load<u64>(entry, 8);

  // The scaled value has three words: a whole part and 128 bits of fraction.
  const quarters = significand << (shift + 2);
  const low = powerLow * quarters;
  const carried = multiplyHigh(powerLow, quarters);
  const middle = powerHigh * quarters + carried;
  const whole = multiplyHigh(powerHigh, quarters) + u64(middle < carried);
  const value = roundToOdd(whole, middle);

  // Each end is two quarters away, or one, so adding and subtracting the shifted power spares two more products.
  const up = shift + 1;
  const lowSum = low + (powerLow << up);
  const middleStep = (powerHigh << up) | (powerLow >> (64 - up));
  const middleSum = middle + middleStep + u64(lowSum < low);
  const above = roundToOdd(whole + (powerHigh >> (64 - up)) + u64(middleSum < middle), middleSum);
  const down = up - u64(isLopsided);
  const middleRest = middle - ((powerHigh << down) | (powerLow >> (64 - down))) - u64(low < powerLow << down);
  const below = roundToOdd(whole - (powerHigh >> (64 - down)) - u64(middleRest > middle), middleRest);

  // A number at an end rounds to the double only if the significand is even.
  const lowest = below + (significand & 1);
  const highest = above - (significand & 1);
  const floor = value >> 2;
  const tens = (highest / 40) * 10;
  const isNearerUp = u64((value & 3) + (floor & 1) > 2);
  const roundsUp = u64(4 * floor < lowest) | (isNearerUp & u64(4 * floor + 4 <= highest));
  setDecimal(decimal, select<u64>(tens, floor + roundsUp, 4 * tens >= lowest), -power);
}

/** Usual doubles, from about 10^-11 to 2^52, have this many exponents. Their powers of ten have at most 64 bits that are not 0. */
const USUAL_EXPONENTS: u32 = 89;

/** What scales the usual doubles of one exponent. */
@unmanaged
class Scale {
  /** The power of ten, shifted so that its top bit is set. */
  factor: u64;
  /** Half the width of the scaled interval: its fraction, and its whole part. */
  halfFraction: u64;
  halfWhole: u64;
  shift: u32;
  exponent: i32;
}

const SCALES = memory.data(offsetof<Scale>() * USUAL_EXPONENTS, 32);
for (let index: u32 = 0; index < USUAL_EXPONENTS; index++) {
  const scale = changetype<Scale>(SCALES + offsetof<Scale>() * index);
  const power = powerFor(-1 - index, false);
  const shift = shiftFor(-1 - index, power);
  let fives: u64 = 1;
  for (let i = 0; i < power; i++) fives *= 5;
  scale.factor = fives << clz(fives);
  scale.halfFraction = scale.factor << (shift - 1);
  scale.halfWhole = (scale.factor >> 1) >> (64 - shift);
  scale.shift = <u32>shift;
  scale.exponent = -power;
}

// @inline
function scaleIndex(bits: u64): u32 {
  return BIAS - 1 - <u32>(bits >> 52);
}

/** Whether `findShortestUsual` takes a positive double. It takes no power of two. */
// @inline
export function isUsual(bits: u64): bool {
  return scaleIndex(bits) < USUAL_EXPONENTS && bits << 12 !== 0;
}

/** The same method in a third of the steps. The product is exact in two words, and no end of the interval is an integer. */
// @inline
export function findShortestUsual(decimal: usize, bits: u64): void {
  const scale = changetype<Scale>(SCALES + offsetof<Scale>() * scaleIndex(bits));
  const significand = ((bits & (IMPLIED_BIT - 1)) | IMPLIED_BIT) << scale.shift;
  const whole = multiplyHigh(scale.factor, significand);
  const fraction = scale.factor * significand;
  const above = whole + scale.halfWhole + u64(fraction + scale.halfFraction < fraction);
  const below = whole - scale.halfWhole - u64(fraction < scale.halfFraction);
  const tens = (above / 10) * 10;
  // A tie goes to the even integer.
  const closest = whole + u64((fraction | (whole & 1)) > (<u64>1) << 63);
  setDecimal(decimal, select<u64>(tens, closest, tens > below), scale.exponent);
}

// biome-ignore format: a table
const TENS = memory.data<f64>([
  1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18,
  1e19, 1e20, 1e21, 1e22, 1e23, 1e24, 1e25, 1e26, 1e27, 1e28, 1e29, 1e30, 1e31, 1e32, 1e33, 1e34, 1e35, 1e36,
  1e37, 1e38, 1e39, 1e40, 1e41, 1e42, 1e43, 1e44, 1e45, 1e46, 1e47, 1e48, 1e49, 1e50, 1e51, 1e52, 1e53,
], 8);

// @inline
function scaled(value: f64, power: i32): f64 {
  return power < 0 ? value / load<f64>(TENS - 8 * power) : value * load<f64>(TENS + 8 * power);
}

/** Between these powers, scaling a float and scaling its digits back round in no way that matters. */
const MIN_EXACT_POWER = -6;
const MAX_EXACT_POWER = 12;

/** Whether rounding errors may have decided which digits were nearest, or which float they stand for. */
function isInDoubt(exact: f64, digits: f64, back: f64): bool {
  return abs(exact - digits) > 0.499999 || <f32>(back * (1 - 1e-15)) !== <f32>(back * (1 + 1e-15));
}

const candidates = memory.data(32, 16);

/** Rounds a float at two powers of ten, and stores the digits. Gives a bit for each rounding that gives the float back. */
// @inline
function tryTwo(values: v128, tens: usize, digits: usize): u32 {
  const rounded = f64x2.floor(f64x2.add(f64x2.mul(values, v128.load(tens)), f64x2.splat(0.5)));
  v128.store(digits, rounded);
  const back = f64x2.promote_low_f32x4(f32x4.demote_f64x2_zero(f64x2.div(rounded, v128.load(tens))));
  return i64x2.bitmask(f64x2.eq(back, values));
}

/** Sets `decimal` to a float's digits, which are six and `more`. Zeros bring them to 16, about as many as a double has. */
// @inline
function setFloat(decimal: usize, digits: f64, power: i32, more: i32): void {
  setDecimal(decimal, <i64>digits * <i64>load<f64>(TENS + 8 * (10 - more)), -power - 10);
}

/**
 * Sets `decimal` for a float that is positive and finite, and was widened to `value`. It is rounded to six digits, then seven
 * and so on, until they give it back, as `shortestFloat` in ts/columns/display.ts defines it.
 */
export function findShortestFloat(decimal: usize, value: f64): void {
  // 78913 / 2^18 is log10(2).
  let power = 5 - (((<i32>(reinterpret<u64>(value) >> 52) - 1023) * 78913) >> 18);
  power -= i32(scaled(value, power) >= 1e6);
  if (power >= 0 && power + 3 <= MAX_EXACT_POWER) {
    // All four are tried, since a branch on each would be guessed wrong.
    const tens = TENS + 8 * power;
    const more = ctz(
      tryTwo(f64x2.splat(value), tens, candidates) | (tryTwo(f64x2.splat(value), tens + 16, candidates + 16) << 2),
    );
    setFloat(decimal, load<f64>(candidates + 8 * more), power, more);
    return;
  }
  for (let more = 0; more < 4; more++) {
    const exact = scaled(value, power + more);
    const digits = floor(exact + 0.5);
    const back = scaled(digits, -power - more);
    if ((power + more < MIN_EXACT_POWER || power + more > MAX_EXACT_POWER) && isInDoubt(exact, digits, back)) break;
    if (<f32>back === <f32>value) {
      setFloat(decimal, digits, power, more);
      return;
    }
  }
  findShortestDouble(decimal, reinterpret<u64>(shortestFloat(value)));
}
