type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `exact<number>()(value)` compiles only when the type of `value` is `number`, and neither wider nor narrower. */
export declare function exact<Expected>(): <Actual>(
  value: Actual,
  ...mismatch: Same<Actual, Expected> extends true ? [] : [never]
) => void;

// @ts-expect-error A narrower type is not the same.
exact<number | null>()(Number('1'));
// @ts-expect-error Nor is `any`.
exact<number>()(JSON.parse('1'));
