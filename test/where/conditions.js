const OPERATORS = ['=', '<>', '<', '<=', '>', '>=', '<=>'];

/** A condition and its `args`. `values` has, for each path that may be tested, the values to compare it with. */
export function randomCondition(random, values) {
  const args = {};
  function leaf() {
    const path = random.pick(Object.keys(values));
    function value() {
      const name = `v${Object.keys(args).length}`;
      args[name] = random.chance(5) ? null : random.pick(values[path]);
      return `:${name}`;
    }
    const not = random.pick(['', 'not ']);
    const compare = () => `${path} ${random.pick(OPERATORS)} ${value()}`;
    return random.pick([
      compare,
      compare,
      compare,
      () => `${path} is ${not}null`,
      () => `${path} ${not}between ${value()} and ${value()}`,
      () => `${path} ${not}in (${random.some(1, 3, value)})`,
      ...(path === 's' ? [() => `s ${not}like '${random.pick(['a%', 'é%b', '_', 'a_'])}'`, () => 'length(s) = 1'] : []),
    ])();
  }
  function tree(depth) {
    if (depth === 0 || random.chance(50)) return leaf();
    return `${random.pick(['', '', 'not '])}(${tree(depth - 1)} ${random.pick(['and', 'or'])} ${tree(depth - 1)})`;
  }
  return [tree(2), args];
}
