import { join } from 'node:path';
import { Session } from 'rowforge';
import { describe, expect, test } from 'vitest';
import { failureOf, folderWith } from '../storage/fixtures.js';

const { read } = new Session({ onWarning() {} });
const bytes = (text) => Buffer.from(text, 'latin1');

describe.each([
  ['csv', 'MALFORMED_CHARACTER_CODING'],
  ['json', 'MALFORMED_RECORD'],
  ['text', 'MALFORMED_CHARACTER_CODING'],
  ['parquet', 'FAILED_READ_FILE'],
  ['arrow', 'FAILED_READ_FILE'],
])('%s', (format, code) => {
  test.each([
    ['JPEG', '\xff\xd8\xff\xe0\0\x10JFIF\0\x01'],
    ['PNG', '\x89PNG\r\n\x1a\n\0\0\0\rIHDR'],
    ['GIF', 'GIF89a\x01\0\x01\0\x80\0\0'],
    ['WebP', 'RIFF\x24\0\0\0WEBPVP8 '],
  ])('says that a %s is an image', async (name, start) => {
    const error = await failureOf(read[format](bytes(start)));
    expect(error).toMatchObject({ code, remedies: [], message: expect.stringContaining(`a ${name} image`) });
  });
});

test.each([
  ['csv', '', 'CANNOT_INFER_EMPTY_SCHEMA'],
  ['csv', '\xef\xbb\xbf\r\n', 'CANNOT_INFER_EMPTY_SCHEMA'],
  ['json', '', 'CANNOT_INFER_EMPTY_SCHEMA'],
  ['json', '\n', 'CANNOT_INFER_EMPTY_SCHEMA'],
  ['parquet', '', 'FAILED_READ_FILE'],
  ['arrow', '', 'FAILED_READ_FILE'],
])('%s says that %j is empty', async (format, text, code) => {
  const error = await failureOf(read[format](new File([bytes(text)], 'upload')));
  expect(error).toMatchObject({ code, file: 'upload', message: expect.stringContaining('the file is empty') });
});

test('an empty file has no rows where the schema is known', async () => {
  const files = join(folderWith({ '1.csv': '', '2.csv': 'a\n1\n' }), '*.csv');
  expect((await read.csv(files)).toObjects()).toEqual([{ a: 1 }]);
  expect((await read.csv(bytes(''), { schema: 'a int' })).count()).toBe(0);
  expect((await read.text(bytes(''))).count()).toBe(0);
});

test('a file with no records is not called empty', async () => {
  expect((await failureOf(read.json(bytes('[]')))).message).toContain('no rows to infer');
});
