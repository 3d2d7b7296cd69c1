/** Seeded choices. The generator is our own, so that no upgrade of a library changes the recorded cases. */
export function seeded(seed) {
  let state = seed;
  const below = (bound) => {
    state = (state * 48_271) % 2_147_483_647;
    return Math.floor((state / 2_147_483_647) * bound);
  };
  const pick = (items) => items[below(items.length)];
  return {
    below,
    pick,
    chance: (percent) => below(100) < percent,
    some: (least, most, make) => Array.from({ length: least + below(most - least + 1) }, (_, index) => make(index)),
    /** Between `least` and `most` different items, in random order. */
    distinct(least, most, items) {
      const left = [...items];
      return this.some(least, Math.min(most, items.length), () => left.splice(below(left.length), 1)[0]);
    },
  };
}
