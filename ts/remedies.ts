/** Options that settle an error or a warning. */
export interface Remedy {
  /** What they do, in a few words, as on a button. */
  readonly label: string;
  /** To be spread into the options of the call. They include the `formats`, hints and ignored warnings that it had. */
  readonly options: Readonly<Record<string, unknown>>;
}

export const NO_REMEDIES: readonly Remedy[] = Object.freeze([]);

/** Gives the label for a value of one option. `shown` is that value as it is written in code. */
type Label = (value: unknown, shown: string) => string;

const either =
  (ifSet: string, ifNot: string): Label =>
  (value, shown) =>
    value ? ifSet.replace('%', () => shown) : ifNot;

const lines =
  (where: string): Label =>
  (count) =>
    count ? `Skip ${count === 1 ? 'one line' : `${count} lines`} ${where}` : `Keep every line ${where}`;

const byValue =
  (labels: Readonly<Record<string, string>>): Label =>
  (value) =>
    labels[String(value)];

const LABELS: Readonly<Record<string, Label>> = {
  byPosition: either('Match columns by position', 'Match columns by name alone'),
  comment: either('Skip lines that start with %', 'Keep lines that look like comments'),
  conflicts: byValue({ string: 'Keep values of mixed kinds as text' }),
  encoding: (label) => `Read the file as ${label}`,
  escape: either('Take % as the escape', 'Take nothing as an escape'),
  escapeFormulas: either("Put ' before formulas", 'Write formulas as they are'),
  extraFields: byValue({ ignore: 'Leave out fields that the schema lacks' }),
  header: either('The first row is the header', 'The first row is data'),
  ignoreLeadingWhiteSpace: either('Drop spaces at the start of cells', 'Keep spaces at the start of cells'),
  mergeSchema: either('Read the columns of every file', 'Require the same columns in every file'),
  mode: byValue({
    DROPMALFORMED: 'Leave bad rows out',
    PERMISSIVE: 'Turn bad values into null',
    append: 'Add to the rows that are there',
    overwrite: 'Replace what is there',
  }),
  nanosAsLong: either('Read nanoseconds as a count', 'Read nanoseconds as time'),
  nullPadding: () => 'Fill short rows with nulls',
  quote: either('Take % as the quote', 'Read quotes as text'),
  recordsAt: either('Read the records at %', 'Read the values at the top of the file'),
  rescuedDataColumn: either('Keep what does not fit in the column %', 'Rescue nothing'),
  rowNames: either('The first column holds row names', 'The header names every column'),
  sep: either('Split rows at %', 'Detect the separator'),
  skipEmptyRows: either('Leave empty rows out', 'Keep empty rows as nulls'),
  skipFooter: lines('at the end'),
  skipRows: lines('at the top'),
  skipRowsAfterHeader: lines('below the header'),
  strayQuotes: byValue({ keep: 'Keep stray quotes as text' }),
  timeZone: (zone) => `Take times in ${zone}`,
  trailingSep: () => 'Accept a separator at the end of a row',
  truncateNanos: () => 'Cut times to microseconds',
};

export const labelFor = (option: string, value: unknown, shown: string): string =>
  LABELS[option]?.(value, shown) ?? `Set ${option} to ${shown}`;
