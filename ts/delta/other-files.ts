import { preview } from '../printable.js';
import { isHidden } from '../storage/table-names.js';
import type { WarningKind, WarningLog } from '../warnings.js';
import type { TableStore } from './store.js';

const FILES_NOT_IN_TABLE: WarningKind = { code: 'FILES_NOT_IN_TABLE', options: [] };

/** Such a file may await the first commit of another writer. Spark's plain files look the same, but come with `_SUCCESS`. */
const DATA_FILE = /(^|\/)part-\d+-[\da-f-]{36}[-.]c\d+[.\w]*\.parquet$/;

/** For a folder that has no log yet. A table that is made among plain files does not take over their rows. */
export async function warnOfOtherFiles(store: TableStore, warnings: WarningLog): Promise<void> {
  if (!warnings.wants(FILES_NOT_IN_TABLE)) return;
  for await (const { key: name } of store.list('')) {
    // Consoles mark a folder by a key that ends in a slash.
    const isExpected = /(^|\/)$/.test(name) || DATA_FILE.test(name) || name.split('/').some(isHidden);
    if (isExpected && name !== '_SUCCESS') continue;
    warnings.add(FILES_NOT_IN_TABLE, `there is no table here, but there are files, such as ${preview(name)}.`, {
      file: store.describe(''),
      advice:
        'A new table will not have their rows, and a VACUUM would delete them. Append them to a table in another folder.',
    });
    return;
  }
}
