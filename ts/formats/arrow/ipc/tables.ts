// The fields of the tables in Arrow's .fbs files, by number.

export const SCHEMA = { endianness: 0, fields: 1, metadata: 2 };
export const FIELD = { name: 0, nullable: 1, typeId: 2, type: 3, dictionary: 4, children: 5, metadata: 6 };
export const MESSAGE = { version: 0, headerType: 1, header: 2, bodyLength: 3 };
export const RECORD_BATCH = { length: 0, nodes: 1, buffers: 2, compression: 3, variadicCounts: 4 };
export const FOOTER = { version: 0, schema: 1, dictionary: 2, batch: 3 };

/** The values of a message's `headerType`. */
export const HEADER = { schema: 1, dictionary: 2, batch: 3 };

export const MAGIC = 'ARROW1';
export const CONTINUATION = -1;
