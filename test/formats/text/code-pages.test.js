import { Session } from 'rowforge';
import { describe, expect, test } from 'vitest';
import { failureOf, inPieces } from '../../storage/fixtures.js';

const { read } = new Session({ onWarning() {} });
const bytes = (text) => Buffer.from(text, 'latin1');
const optionsOf = ({ remedies }) => remedies.map(({ options }) => options);

/** `text` in a code page, by turning its decoder round. */
function encoded(text, encoding) {
  const decoder = new TextDecoder(encoding);
  const table = new Map();
  const add = (...code) => {
    const character = decoder.decode(Uint8Array.from(code), { stream: true }) + decoder.decode();
    if (!table.has(character)) table.set(character, code);
  };
  for (let lead = 0; lead < 256; lead++) add(lead);
  for (let lead = 0x81; lead < 256 && [...text].some((character) => !table.has(character)); lead++) {
    for (let trail = 0x40; trail < 256; trail++) add(lead, trail);
  }
  return Uint8Array.from([...text].flatMap((character) => table.get(character)));
}

/** The error of a reading, or else its first warning. */
const faultOf = (reading) =>
  reading.then(
    (df) => df.warnings[0],
    (error) => error,
  );

describe.each([
  ['windows-1252', 'Überweisung für die Miete in Köln'],
  ['macintosh', 'Überweisung für die Miete in Zürich'],
  ['windows-1250', 'Opłata za kartę oraz przelew przychodzący'],
  ['windows-1250', 'Jednorázová platba na účet příjemce'],
  ['windows-1251', 'Перевод на счёт получателя'],
  ['koi8-r', 'Перевод на счет получателя по договору'],
  ['windows-1253', 'Μεταφορά στον λογαριασμό του πελάτη'],
  ['windows-1254', 'Maaş ödemesi ve işlem açıklaması'],
  ['shift_jis', 'お取り扱いの内容はこちらの口座からの振込です'],
  ['gb18030', '这是一个发到我们公司的交易和工资的说明'],
])('%s: %s', (encoding, note) => {
  test.each([
    ['csv', `note\n${note}\n`, 'note'],
    ['csv', `note\n${'plain\n'.repeat(20_000)}${note}\n`, 'note'],
    ['json', `{"note":"${note}"}\n`, 'note'],
    ['text', `${note}\n`, 'value'],
  ])('is the first remedy of %s: %#', async (format, text, column) => {
    const file = encoded(text, encoding);
    const [first] = optionsOf(await faultOf(read[format](file)));
    expect(first).toEqual({ encoding });
    expect((await read[format](file, { ...first, strict: true })).column(column).at(-1)).toBe(note);
  });

  test('every remedy reads the file, and they do not depend on how it is cut', async () => {
    const file = encoded(`note\n${note}\n`, encoding);
    const fault = await faultOf(read.csv(file));
    expect((await faultOf(read.csv(inPieces(file, 3)))).remedies).toEqual(fault.remedies);
    for (const options of optionsOf(fault)) {
      expect((await read.csv(file, { ...options, strict: true })).count()).toBe(1);
    }
  });
});

test('a guess is offered beside a likelier rival, each with a word as it would read', async () => {
  const { remedies } = await faultOf(read.csv(encoded('name,city\nRené,Zürich\n', 'macintosh')));
  expect(remedies.map(({ label }) => label)).toEqual([
    "Read the file as macintosh ('René')",
    "Read the file as windows-1252 ('RenŽ')",
  ]);
});

test.each([
  ['a wrong encoding', Buffer.from('a\nZoë…\n'), { encoding: 'euc-jp' }, 'Zoë…'],
  ['a header that is not UTF-8', bytes('caf\xe9\nx\n'), { encoding: 'utf-8' }, 'x'],
  ['a cell that is not UTF-8', encoded('a\nМосква\n', 'windows-1251'), { encoding: 'utf-8' }, 'Москва'],
  ['UTF-16 with no mark', Buffer.from('a\nZoë\n', 'utf16le'), {}, 'Zoë'],
  ['UTF-16 that is not recognised', Buffer.from('上海\n浦东新区\n', 'utf16le'), {}, '浦东新区'],
  ['a mark that outranks the option', Buffer.from('\ufeffa\nZoë\n'), { encoding: 'windows-1252' }, 'Zoë'],
])('%s is settled by the first remedy', async (_, file, given, value) => {
  const [first] = optionsOf(await faultOf(read.csv(file, given)));
  expect((await read.csv(file, { ...first, strict: true })).collect()[0].get(0)).toBe(value);
});

test('a broken character in UTF-8 is offered no code page', async () => {
  const file = Buffer.concat([Buffer.from('name\nZoë\n'), bytes('caf\xe9\n'), Buffer.from('José\n')]);
  expect(optionsOf(await failureOf(read.csv(file)))).toEqual([{ mode: 'DROPMALFORMED' }]);
});
