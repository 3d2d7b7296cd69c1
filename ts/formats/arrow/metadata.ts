// A frame has no place for the key-value metadata of other tools, so its loss is a warning.
import { advise, IGNORE_WARNINGS } from '../../advice.js';
import { listed, preview } from '../../printable.js';
import { fieldPath } from '../../types/index.js';
import type { WarningKind } from '../../warnings.js';
import { type ArrowField, EXTENSION_KEY, type TableInfo, TypeId } from './foreign.js';
import type { MatchSettings } from './match.js';

const METADATA_DROPPED: WarningKind = { code: 'METADATA_DROPPED', options: [] };

/** Keys that are read, or with which a writer only describes itself or repeats the schema. */
const ROUTINE_KEYS = new RegExp(
  [
    '^(pandas|r|huggingface|content_defined_chunking|writer\\.(model\\.name|time\\.zone|date\\.proleptic|zone\\..*))$',
    '^(rowforge::|SPARK::|ARROW:(schema|extension:)|PARQUET:|_PL_|POLARS\\.)',
    '^(org\\.apache\\.spark|com\\.databricks|parquet|avro|thrift|iceberg|drill|pig)\\.',
  ].join('|'),
);

/** Extension types whose storage type says all. */
const PLAIN_EXTENSIONS = ['arrow.json', 'arrow.uuid'];

export function warnOfDroppedMetadata(
  fields: readonly ArrowField[],
  table: TableInfo,
  { warnings, file }: MatchSettings,
): void {
  function visit(metadata: TableInfo['metadata'], path?: string): void {
    const extension = metadata?.get(EXTENSION_KEY);
    const shown = [...(metadata?.keys() ?? [])].filter((key) => !ROUTINE_KEYS.test(key)).map(preview);
    if (extension && !PLAIN_EXTENSIONS.includes(extension)) shown.push(`extension type ${preview(extension)}`);
    if (shown.length === 0) return;
    const reason = `the metadata ${listed(shown)} is not kept, so a file written from these rows will lack it.`;
    warnings.add(METADATA_DROPPED, reason, {
      file,
      path,
      count: shown.length,
      advice: advise`If the values are enough, accept this with ${IGNORE_WARNINGS}.`,
    });
  }
  function visitField({ metadata, type }: ArrowField, path: string): void {
    visit(metadata, path);
    const { typeId, children } = type.dictionary ?? type;
    for (const child of children ?? [])
      visitField(child, typeId === TypeId.Struct ? fieldPath(path, child.name) : `${path}[]`);
  }
  visit(table.metadata);
  for (const field of fields) visitField(field, fieldPath('', field.name));
}
