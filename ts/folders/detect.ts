import { advise, IGNORE_WARNINGS } from '../advice.js';
import type { Contents } from '../columns/contents.js';
import { rowCount } from '../columns/join.js';
import { formatCaster, readSchemaInput } from '../formats/arrow/index.js';
import { listed } from '../printable.js';
import type { Input } from '../storage/source.js';
import type { WarningKind } from '../warnings.js';
import type { FolderFormat, FolderSettings } from './settings.js';

const FILES_SKIPPED: WarningKind = { code: 'FILES_SKIPPED', options: [] };

/**
 * `read`, with any `key=value` folders as columns. The code for that is loaded only when there are some.
 */
export async function* readWithFolders<Given extends FolderSettings>(
  inputs: AsyncIterable<Input>,
  settings: Given,
  format: FolderFormat<Given>,
): AsyncGenerator<Contents> {
  const read = format.isText || !settings.formats ? format.read : withFormats(format.read);
  const rest = inputs[Symbol.asyncIterator]();
  try {
    const first = await rest.next();
    const again = resumed(first, rest);
    const { files, skipped }: Input = first.value;
    if (skipped.length > 0) {
      const names = listed(skipped.map((name) => `'${name}'`));
      settings.warnings.add(FILES_SKIPPED, `what is hidden or is not a file of this format is not read: ${names}.`, {
        count: skipped.length,
        advice: advise`Name it to read it, or add FILES_SKIPPED to ${IGNORE_WARNINGS}.`,
      });
    }
    const hasKeys = files.some(({ folders = [], rootFolders = [] }) =>
      [...rootFolders, ...folders].some((name) => /.=/s.test(name)),
    );
    if (!hasKeys) return yield* read(again, settings);
    const { readPartitioned } = await import('./read.js');
    yield* readPartitioned(again, { ...format, read, files, inputs }, settings);
  } finally {
    await rest.return?.();
  }
}

/** A reader of columns, with `formats` for the fields whose types no schema declares. */
function withFormats<Given extends FolderSettings>(read: FolderFormat<Given>['read']): FolderFormat<Given>['read'] {
  return async function* (inputs, settings) {
    if (readSchemaInput(settings).declared) return yield* read(inputs, settings);
    const cast = formatCaster(settings);
    let firstRow = 0;
    for await (const part of read(inputs, settings)) {
      yield cast(part, firstRow);
      firstRow += rowCount(part) + part.rejects.count;
    }
  };
}

async function* resumed<Item>(first: IteratorResult<Item>, rest: AsyncIterator<Item>): AsyncGenerator<Item> {
  for (let next = first; !next.done; next = await rest.next()) yield next.value;
}
