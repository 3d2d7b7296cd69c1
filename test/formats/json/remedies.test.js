import { Session } from 'rowforge';
import { expect, test } from 'vitest';
import { failureOf } from '../../storage/fixtures.js';

const { read } = new Session({ onWarning() {} });
const optionsOf = ({ remedies }) => remedies.map(({ options }) => options);

test('a wrong recordsAt is offered the arrays of objects first, and then the top of the file', async () => {
  const text = '{"bbox":[1,2],"features":[{"a":1}]}';
  const error = await failureOf(read.json({ text }, { recordsAt: 'items' }));
  expect(optionsOf(error)).toEqual([{ recordsAt: 'features' }, { recordsAt: 'bbox' }, { recordsAt: '' }]);
  const frames = await Promise.all(optionsOf(error).map((options) => read.json({ text }, options)));
  expect(frames.map((df) => df.columns)).toEqual([['a'], ['value'], ['bbox', 'features']]);
});

test('records that lie deeper are two remedies away', async () => {
  const text = '{"data":{"items":[{"a":1},{"a":2}]}}';
  const [top] = optionsOf(await failureOf(read.json({ text }, { recordsAt: 'items' })));
  const [inner] = optionsOf((await read.json({ text }, top)).warnings[0]);
  expect((await read.json({ text }, { ...inner, strict: true })).column('a')).toEqual([1, 2]);
});

test('a key that the schema lacks can be kept or left out', async () => {
  const [text, given] = ['{"a":1,"b":2}', { schema: 'a int', extraFields: 'error' }];
  const remedies = optionsOf(await failureOf(read.json({ text }, given)));
  const frames = await Promise.all(remedies.map((options) => read.json({ text }, { ...given, ...options })));
  expect(frames.map((df) => df.toObjects())).toEqual([[{ a: 1, _rescued_data: '{"b":2}' }], [{ a: 1 }]]);
});
