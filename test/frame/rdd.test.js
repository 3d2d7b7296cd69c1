import { RDD, Session } from 'rowforge';
import { expect, test } from 'vitest';

const { sparkContext } = new Session();
const numbers = sparkContext.parallelize([1, 2, 3, 4, 5], 2);

test('transformations keep order and partitions', () => {
  const result = numbers
    .map((n) => n * 10)
    .filter((n) => n !== 30)
    .flatMap((n) => [n, -n]);
  expect(result).toBeInstanceOf(RDD);
  expect(result.collect()).toEqual([10, -10, 20, -20, 40, -40, 50, -50]);
  expect([result.count(), result.first(), result.take(2), result.getNumPartitions()]).toEqual([8, 10, [10, -10], 2]);
});

test('mapPartitions sees each partition once, empty ones too', () => {
  const whole = (items) => [[...items]];
  expect(numbers.mapPartitions(whole).collect()).toEqual([
    [1, 2],
    [3, 4, 5],
  ]);
  expect(sparkContext.parallelize([1], 2).mapPartitions(whole).collect()).toEqual([[], [1]]);
});

test('nothing is computed until an action, and then only what it needs', () => {
  const seen = [];
  const watched = numbers.map((n) => seen.push(n));
  watched.take(0);
  expect(seen).toEqual([]);
  watched.take(2);
  watched.first();
  expect(seen).toEqual([1, 2, 1]);
});

test('an RDD holds the items that its data had, and can be read again', () => {
  const data = [1, 2];
  const rdds = [sparkContext.parallelize(data), sparkContext.parallelize(data.values())];
  data.pop();
  for (const rdd of rdds)
    expect([rdd.collect(), rdd.collect()]).toEqual([
      [1, 2],
      [1, 2],
    ]);
});

test('an empty RDD has no partitions and no first item', () => {
  const empty = sparkContext.emptyRDD();
  expect([empty.collect(), empty.count(), empty.getNumPartitions()]).toEqual([[], 0, 0]);
  expect(() => empty.first()).toThrow('EMPTY_RDD');
});

test('toDF takes a schema and options, and a frame gives its rows back as an RDD', () => {
  const df = numbers.map((n) => [n * 50]).toDF('n tinyint', { mode: 'DROPMALFORMED' });
  expect(df.rdd.map((row) => row.n).collect()).toEqual([50, 100]);
});

test.each([
  () => sparkContext.parallelize(7),
  () => sparkContext.parallelize([], 0),
  () => numbers.map('n'),
  () => numbers.flatMap((n) => n + 1).collect(),
  () => numbers.take(-1),
])('a wrong argument is refused: %#', (call) => {
  expect(call).toThrow('INVALID_ARGUMENT');
});
