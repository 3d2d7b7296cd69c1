// The Parquet kernels work in buffers that TypeScript allocates, so that is where their bounds are watched.

const GUARD = new Uint8Array(16).fill(0xa5);

/**
 * Puts a guard after the padding of each buffer of every `ParquetEngine`, and fills each new buffer with `poison`. A
 * result that changes with the poison was read from bytes that nothing wrote.
 */
export function guardBuffers({ ParquetEngine: { prototype }, BufferLayout: { Padding } }) {
  const { allocate, keep, resize, release, reset } = prototype;
  const watch = { poison: 0, overruns: 0 };
  const guardsOf = new WeakMap();

  function guard(engine, start, end) {
    engine.bytes.fill(watch.poison, start, end + Padding).set(GUARD, end + Padding);
    guardsOf.get(engine).push(end + Padding);
  }
  /** Checks and forgets the newest guards, down to `floor`. */
  function check(engine, floor) {
    const [all, kept] = [guardsOf.get(engine) ?? [], []];
    for (const at of all) {
      if (at < floor) kept.push(at);
      else if (GUARD.some((byte, index) => engine.bytes[at + index] !== byte)) watch.overruns++;
    }
    guardsOf.set(engine, kept);
  }
  const guarded = (method) =>
    function (size) {
      const address = method.call(this, size + GUARD.length);
      guard(this, address, address + size);
      return address;
    };

  Object.assign(prototype, {
    allocate: guarded(allocate),
    keep: guarded(keep),
    resize(address, size) {
      const end = guardsOf.get(this).at(-1) - Padding;
      check(this, address);
      resize.call(this, address, size + GUARD.length);
      guard(this, Math.min(end, address + size), address + size);
    },
    release(mark) {
      release.call(this, mark);
      check(this, this.mark());
    },
    reset() {
      check(this, 0);
      reset.call(this);
    },
  });
  return watch;
}
