// Made-up data, generated here so that the page fetches nothing.

const CITIES = ['Zürich', 'São Paulo', 'Αθήνα', 'Kraków', 'Nairobi', 'Reykjavík', 'Montréal', 'Lisboa'];
const GOODS = ['anvil', 'tongs', 'bellows', 'hammer', 'crucible', 'chisel', 'apron'];

/** A whole number below `limit` that looks random, and depends only on the row and the `salt`. */
function draw(row, salt, limit) {
  const mixed = Math.imul((row + 1) ^ Math.imul(salt, 0x85ebca6b), 0x9e3779b1);
  return (Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35) >>> 8) % limit;
}
const pick = (row, salt, choices) => choices[draw(row, salt, choices.length)];
const time = (row) => new Date(Date.UTC(2025, 0, 1) + row * 31_000).toISOString();

/** `count` lines, in blocks that a File joins without one huge string. */
function lines(count, line) {
  const blocks = [];
  for (let start = 0; start < count; start += 10_000) {
    blocks.push(Array.from({ length: Math.min(10_000, count - start) }, (_, at) => `${line(start + at)}\n`).join(''));
  }
  return blocks;
}

function invoice(row) {
  const cells = [
    20_000 + row,
    String(draw(row, 1, 30_000)).padStart(5, '0'),
    pick(row, 2, CITIES),
    `${draw(row, 3, 900)},${10 + draw(row, 4, 90)}`,
    pick(row, 5, ['TRUE', 'TRUE', 'FALSE']),
    time(row * 90).slice(0, 10),
    `0${1 + draw(row, 6, 9)}/0${1 + draw(row, 7, 9)}/2025`,
    pick(row, 8, ['', '', '', 'call first', '"fragile; ""this side up"""']),
  ];
  return (row % 1700 === 41 ? [...cells, 'one cell too many'] : cells).join(';');
}

function order(row) {
  const text = JSON.stringify({
    id: 500_000 + row,
    sku: row % 997 === 96 ? 4711 : `${pick(row, 1, GOODS)}-${10 + draw(row, 2, 90)}`,
    total: row < 3 ? draw(row, 3, 500) : draw(row, 3, 50_000) / 100,
    coupon: draw(row, 4, 10) < 7 ? null : pick(row, 5, ['SPRING', 'WELCOME', 'BULK10']),
    gift: draw(row, 6, 8) === 0 ? undefined : draw(row, 7, 4) === 0,
    ship: { city: pick(row, 8, CITIES), days: 1 + draw(row, 9, 6) },
    tags: ['new', 'express'].slice(draw(row, 10, 3)),
  });
  return row % 70_001 === 1207 ? text.replace('"total":', '"total":$') : text;
}

const reading = (row) =>
  [time(row), 1 + draw(row, 1, 400), pick(row, 2, CITIES), draw(row, 3, 4000) / 100, draw(row, 4, 50) || ''].join();

function customer(row) {
  const isOneOf = (salt, rows) => draw(row, salt, rows) === 0;
  const plan = pick(row, 1, ['free', 'pro', 'pro']);
  return [
    1000 + row - (isOneOf(2, 300) ? 1 : 0),
    `${pick(row, 3, GOODS)}${row}${isOneOf(4, 150) ? ' at ' : '@'}example.com`,
    isOneOf(5, 250) ? 'gold' : plan,
    isOneOf(6, 400) ? 'ten' : 1 + draw(row, 7, plan === 'free' && !isOneOf(8, 80) ? 5 : 503),
    isOneOf(9, 500) ? '2025-02-30' : time(row * 90).slice(0, 10),
  ].join();
}

const CUSTOMER_RULES = {
  jsonSchema: {
    type: 'object',
    properties: {
      id: { type: 'integer', minimum: 1 },
      email: { type: 'string', format: 'email' },
      plan: { enum: ['free', 'pro'] },
      seats: { type: 'integer', maximum: 500 },
      joined: { type: 'string', format: 'date' },
    },
    required: ['id', 'email', 'plan'],
  },
  checks: { free_is_small: "plan <> 'free' or seats <= 5" },
  unique: ['id'],
  aliases: { email: ['E-mail Address'] },
};

export const SAMPLES = {
  'invoices.csv': {
    title: 'A spreadsheet export',
    about: 'Semicolons, decimal commas, leading zeros and dates that could be either way.',
    parts: () => ['invoice;postcode;city;amount;paid;issued;due;note\n', ...lines(5000, invoice)],
  },
  'orders.jsonl': {
    title: 'Nested JSON Lines',
    about: 'Structs, arrays, missing keys, a column of mixed kinds and a few broken lines.',
    parts: () => lines(200_000, order),
  },
  'sensors.csv': {
    title: 'A million rows',
    about: 'Timestamps and readings, to see how fast it goes on this device.',
    parts: () => ['time,sensor,city,celsius,wind\n', ...lines(1_000_000, reading)],
  },
  'customers.csv': {
    title: 'An upload under rules',
    about: 'A JSON Schema, a check and a unique key, and every cell that breaks them.',
    parts: () => ['id,E-mail Address,plan,seats,joined\n', ...lines(3000, customer)],
    rules: CUSTOMER_RULES,
  },
};
