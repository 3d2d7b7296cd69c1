// Arithmetic on numbers too long for the kernels. assembly/host.ts says what each is for.

/** The leading 128 bits of 5^exponent, rounded as the Eisel-Lemire method needs: up for a short reciprocal, else down. */
export function powerOfFive(exponent: number): bigint {
  const power = 5n ** BigInt(Math.abs(exponent));
  const bitsOf = (value: bigint): bigint => BigInt(value.toString(2).length);
  const bits = bitsOf(power);
  const value = exponent >= 0 ? power : (1n << (exponent >= -27 ? bits + 127n : 2n * bits + 128n)) / power + 1n;
  return value << (128n - bitsOf(value));
}

export function parseLongNumber(text: string): number {
  return Number(text.replace(',', '.'));
}

export function fitsDouble(digits: string, exactly: boolean): boolean {
  const value = Number(digits);
  return Number.isFinite(value) && (BigInt(value) === BigInt(digits) || (!exactly && String(value) === digits));
}
