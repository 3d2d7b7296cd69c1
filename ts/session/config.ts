// Spark's configuration keys. One that could change a result is followed or refused, and never passed over.
import { invalidArgument } from '../argument.js';
import { RowforgeError } from '../errors.js';
import { checkFixed, type FixedOptions, fromSparkOptions } from '../formats/spark-options.js';
import { DEFAULT_SETTINGS, OPTION_RULES, resolveSettings, type Settings } from '../options.js';
import { preview } from '../printable.js';

const OPTIONS = /* @__PURE__ */ new Map([
  ['spark.sql.session.timeZone', 'timeZone'],
  ['spark.sql.parquet.mergeSchema', 'mergeSchema'],
]);

const FIXED = /* @__PURE__ */ new Map<string, FixedOptions[string]>([
  ['spark.sql.ansi.enabled', ['true']],
  ['spark.sql.caseSensitive', ['true']],
  ['spark.sql.files.ignoreCorruptFiles', ['false']],
  ['spark.sql.files.ignoreMissingFiles', ['false']],
  ['spark.sql.parquet.compression.codec', ['snappy']],
  ['spark.sql.sources.default', ['parquet']],
  ['spark.sql.sources.partitionOverwriteMode', ['static']],
  ['spark.sql.extensions', ['io.delta.sql.DeltaSparkSessionExtension']],
  ['spark.sql.catalog.spark_catalog', ['org.apache.spark.sql.delta.catalog.DeltaCatalog']],
]);

/** The families of keys that say what is read and written, and where. The others size and watch a cluster. */
const ABOUT_DATA = /^spark\.(sql|hadoop|databricks|delta|hive)\./i;

/** Within those families, the keys that only tune Spark's speed, or set up what rowforge has no calls for. */
const TUNING =
  /^spark\.sql\.(adaptive|autoBroadcastJoinThreshold|broadcastTimeout|catalogImplementation|cbo|codegen|crossJoin|debug|execution\.arrow|files\.(maxPartitionBytes|openCostInBytes)|inMemoryColumnarStorage|parquet\.(filterPushdown|enableVectorizedReader)|repl|shuffle|ui|warehouse)\b/;

function checkLocal(key: string, url: unknown): void {
  if (key === 'spark.master' && /^local(\[(\*|\d+)(, *\d+)?\])?$/.test(String(url))) return;
  // The address is left out, because that of Spark Connect may hold a token.
  throw new RowforgeError('UNSUPPORTED_OPERATION', `${key} names a cluster, and a Session runs in this process.`, {
    advice: "To use a cluster, import { connect } from 'rowforge/connect', and await connect('sc://host:15002').",
  });
}

/** `settings` with one key set. The key is Spark's, or the name of an option of `new Session`. */
export function configured(settings: Settings, key: string, value: unknown): Settings {
  if (typeof key !== 'string') throw invalidArgument('a config key', 'a string', key);
  const fixed = FIXED.get(key);
  if (OPTIONS.has(key) || !key.includes('.')) {
    return resolveSettings(settings, fromSparkOptions({ [OPTIONS.get(key) ?? key]: value }, [OPTION_RULES]));
  }
  if (key === 'spark.master' || key === 'spark.remote') checkLocal(key, value);
  else if (fixed) checkFixed(key, value, fixed);
  else if (ABOUT_DATA.test(key) ? !TUNING.test(key) : !key.startsWith('spark.') || setsTimeZone(key, value)) {
    throw new RowforgeError('INVALID_OPTION', `${preview(key)} could change a result, and rowforge does not have it.`, {
      advice: `Remove it, or use an option of the reader or the writer. The keys that take effect are ${[...OPTIONS.keys()].join(' and ')}.`,
    });
  }
  return settings;
}

const setsTimeZone = (key: string, value: unknown): boolean =>
  key.endsWith('JavaOptions') && String(value).includes('user.timezone');

export const settingsIn = (config: RuntimeConfig): Settings => RuntimeConfig.settingsIn(config);

/** `spark.conf`. A change holds for the frames and readers that are made after it. */
export class RuntimeConfig {
  #settings: Settings;
  readonly #values = new Map<string, string>([
    ['spark.app.name', 'rowforge'],
    ['spark.master', 'local'],
  ]);

  /** @internal A static block would keep the class in every bundle. */
  static settingsIn(config: RuntimeConfig): Settings {
    return config.#settings;
  }

  constructor(settings = DEFAULT_SETTINGS) {
    this.#settings = settings;
  }

  set(key: string, value: unknown): void {
    this.#settings = configured(this.#settings, key, value);
    this.#values.set(key, String(value));
  }

  /** The value as text. A key that is not set gives `fallback`, and without one is an error. */
  get(key: string): string;
  get<Fallback>(key: string, fallback: Fallback): string | Fallback;
  get(key: string, ...fallback: unknown[]): unknown {
    const option = OPTIONS.get(key) as keyof Settings | undefined;
    const value = option ? String(this.#settings[option]) : this.#values.get(key);
    if (value !== undefined || fallback.length > 0) return value ?? fallback[0];
    throw new RowforgeError('SQL_CONF_NOT_FOUND', `${preview(key)} is not set.`);
  }
}
